import { PEERS } from './scenarios.mjs';

const [LABELS, BARS, ROW] = [250, 430, 22];

/** CPU time per request as SVG bars, each scenario on a scale of its own. */
export function chart(results) {
  const shapes = [];
  let y = 44;
  for (const [scenario, { micros }] of Object.entries(results)) {
    const rows = Object.entries(micros)
      .filter(([server]) => server !== 'self')
      .sort((a, b) => a[1] - b[1]);
    shapes.push(`<text x="12" y="${y + 14}" font-weight="bold">${scenario}</text>`);
    for (const [server, value] of rows) {
      const width = Math.round((value / rows.at(-1)[1]) * BARS);
      shapes.push(
        `<text x="${LABELS - 8}" y="${y + 14}" text-anchor="end">${PEERS[server] ?? 'koa-argument-resolvers'}</text>`,
        `<rect x="${LABELS}" y="${y + 2}" width="${width}" height="16" fill="${server === 'ours' ? '#1559b7' : '#aab4c2'}"/>`,
        `<text x="${LABELS + width + 6}" y="${y + 14}">${value.toFixed(1)}</text>`,
      );
      y += ROW;
    }
    y += 16;
  }
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${LABELS + BARS + 60}" height="${y}" font-family="sans-serif" font-size="13" fill="#1b2430">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    '<text x="12" y="24" font-size="15">Server CPU time per request, in µs. Shorter is better; each scenario has its own scale.</text>',
    ...shapes,
    '</svg>\n',
  ].join('\n');
}
