/** All that one file holds on the GPU, so that removing it and failing to add it are the same one step. */
export class Lease {
  private readonly held: { free(): void }[] = [];

  hold<T extends { free(): void }>(item: T): T {
    this.held.push(item);
    return item;
  }

  free(): void {
    for (const item of this.held.splice(0).reverse()) item.free();
  }
}
