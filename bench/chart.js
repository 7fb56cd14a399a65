// Draws each library's speed as a share of ours, in one panel for each result.

const [PANEL, BAR, LABELS] = [300, 22, 84];

/** @type {(title: string, result: import('./group.js').Result, x: number, y: number) => string} */
function panel(title, { peers }, x, y) {
  const rivals = peers.filter(({ name }, i) => !name.startsWith('createHmac') || i === 0);
  const bars = [{ name: 'hmackit', ratio: 1 }, ...rivals].sort((a, b) => a.ratio - b.ratio);
  const rows = bars.map(({ name, ratio }, i) => {
    const [top, width] = [y + 14 + i * BAR, ((PANEL - LABELS - 70) * bars[0].ratio) / ratio];
    return `<text x="${x + LABELS - 6}" y="${top + 13}" text-anchor="end">${name.split(',')[0]}</text>
<rect x="${x + LABELS}" y="${top}" width="${width.toFixed(1)}" height="17" rx="2" fill="${name === 'hmackit' ? '#3452d4' : '#aab1c0'}"/>
<text x="${(x + LABELS + width + 5).toFixed(1)}" y="${top + 13}">${(100 / ratio).toFixed(0)}%</text>`;
  });
  return `<text x="${x}" y="${y}" font-weight="bold">${title}</text>\n${rows.join('\n')}`;
}

/** @type {(rows: { runtime: string, results: import('./group.js').Result[] }[]) => string} */
export function chart(rows) {
  const [width, height] = [3 * PANEL + 20, 56 + 150 * rows.length];
  const panels = rows.flatMap(({ runtime, results }, row) =>
    results.map((result, i) => panel(`${runtime}, ${result.work}`, result, 16 + i * PANEL, 66 + 150 * row)),
  );
  const title = 'HMAC-SHA-256 with a prepared key: speed as a share of hmackit’s. Longer is faster.';
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" font-family="system-ui, sans-serif" font-size="12" fill="#191d27">
<title>${title}</title>
<rect width="${width}" height="${height}" rx="8" fill="#fff"/>
<text x="16" y="30" font-size="15">${title}</text>
${panels.join('\n')}
</svg>
`;
}
