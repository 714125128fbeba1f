import { labelOf } from './peers.mjs';
import { formatMicros } from './report.mjs';

const [LABELS, BARS, FIGURES, ROW, TITLE] = [160, 230, 60, 18, 36];
const [COLUMNS, WIDTH] = [2, LABELS + BARS + FIGURES];

function panel(scenario, result) {
  const rows = Object.entries(result)
    .filter(([server]) => server !== 'self')
    .sort(([, a], [, b]) => a.micros - b.micros);
  const bars = rows.flatMap(([server, { micros }], index) => {
    const [y, width] = [(index + 1) * ROW, Math.round((micros / rows.at(-1)[1].micros) * BARS)];
    return [
      `<text x="${LABELS - 8}" y="${y + 12}" text-anchor="end">${labelOf(server)}</text>`,
      `<rect x="${LABELS}" y="${y + 1}" width="${width}" height="14" fill="${server === 'ours' ? '#1559b7' : '#aab4c2'}"/>`,
      `<text x="${LABELS + width + 6}" y="${y + 12}">${formatMicros(micros)}</text>`,
    ];
  });
  return [`<text x="${LABELS}" y="12" font-weight="bold">${scenario}</text>`, ...bars].join('\n');
}

/** CPU time per request as SVG bars, each scenario on a scale of its own. */
export function chart(results) {
  const servers = Math.max(...Object.values(results).map((result) => Object.keys(result).length));
  const height = (servers + 2) * ROW;
  const panels = Object.entries(results).map(([scenario, result], index) => {
    const [x, y] = [(index % COLUMNS) * WIDTH, TITLE + Math.floor(index / COLUMNS) * height];
    return `<g transform="translate(${x} ${y})">\n${panel(scenario, result)}\n</g>`;
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${COLUMNS * WIDTH}" height="${TITLE + Math.ceil(panels.length / COLUMNS) * height}" font-family="sans-serif" font-size="12" fill="#1b2430">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    '<text x="12" y="22" font-size="15">Server CPU time per request, in µs. Shorter is better; each scenario has its own scale.</text>',
    ...panels,
    '</svg>\n',
  ].join('\n');
}
