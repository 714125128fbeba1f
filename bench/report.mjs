// A scenario's result has, for each server, `micros`, `megabytes`, and `ratios`: its time over ours in each round.
import { median } from './measure.mjs';
import { labelOf } from './peers.mjs';

function ratioOf({ ratios }) {
  const [middle, least, most] = [median(ratios), Math.min(...ratios), Math.max(...ratios)].map((n) => n.toFixed(2));
  return ratios.length > 1 ? `${middle} (${least}–${most})` : middle;
}

export const formatMicros = (micros) => micros.toFixed(micros < 1000 ? 1 : 0);

export function lines(scenario, result) {
  const rows = Object.entries(result).map(([server, figures]) => {
    const cost = `${formatMicros(figures.micros).padStart(7)} µs ${figures.megabytes.toFixed(0).padStart(4)} MB`;
    return `  ${labelOf(server).padEnd(22)} ${cost}  ${server === 'ours' ? '' : ratioOf(figures)}`;
  });
  return [`${scenario}: CPU time per request, resident memory, and their time over ours`, ...rows].join('\n');
}

function table(results, servers, cellOf) {
  const rows = Object.entries(results).map(([scenario, result]) => [
    scenario,
    ...servers.map((server) => (result[server] ? cellOf(result[server]) : '')),
  ]);
  const head = ['Scenario', ...servers.map(labelOf)];
  const widths = head.map((title, column) => Math.max(title.length, ...rows.map((row) => row[column].length)));
  return [head, widths.map((width) => '-'.repeat(width)), ...rows]
    .map((row) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`)
    .join('\n');
}

/** The tables of docs/speed.md: ratios, and memory. */
export function tables(results, others) {
  const memory = table(results, ['ours', ...others.slice(0, 1)], ({ megabytes }) => `${megabytes.toFixed(0)} MB`);
  return `\n${table(results, others, ratioOf)}\n\n${memory}\n`;
}
