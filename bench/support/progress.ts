/** One line that the next one replaces, on a terminal only. With no text, it goes away. */
export function progress(text = ''): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
}
