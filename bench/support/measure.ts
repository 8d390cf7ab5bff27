export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = sorted.length >> 1;
  return sorted.length % 2 === 1 ? sorted[middle] : (sorted[middle - 1] + sorted[middle]) / 2;
}

/** The milliseconds that `work` takes. */
export async function timed(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/**
 * Gives each contender one turn a round, and returns what each one's turns gave. Taking turns spreads a machine's
 * changes of pace over all of them, and the order rotates, so that none always goes first.
 */
export async function takeTurns<Contender, Sample>(
  contenders: readonly Contender[],
  rounds: number,
  turn: (contender: Contender, round: number) => Promise<Sample>,
  firstRound = 0,
): Promise<Sample[][]> {
  const samples = contenders.map((): Sample[] => []);
  for (let round = firstRound; round < rounds; round++) {
    for (let place = 0; place < contenders.length; place++) {
      const index = (round + place) % contenders.length;
      samples[index].push(await turn(contenders[index], round));
    }
  }
  return samples;
}
