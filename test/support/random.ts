/** Numbers from -1 to 1, the same in every run. */
export function seeded(seed: number) {
  return () => {
    seed = (seed * 48271) % 0x7fffffff;
    return (seed / 0x7fffffff) * 2 - 1;
  };
}
