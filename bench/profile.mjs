const FUNCTIONS_SHOWN = 25;

function originOf({ url, functionName }) {
  const dependency = /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(url);
  if (dependency) return dependency[1];
  if (url.includes('/dist/')) return 'this library';
  if (url.includes('/bench/')) return 'the app';
  return functionName === '(garbage collector)' ? 'garbage collection' : 'Node and native code';
}

const placeOf = ({ url, functionName, lineNumber }) =>
  `${functionName || '(anonymous)'} ${url && `${url.replace(/.*\/(node_modules|bench|(?=dist))\/?/, '')}:${lineNumber + 1}`}`;

/** The shares of a CPU profile's busy samples, by package and by function. A function's share leaves out its callees. */
export function summarize({ nodes }) {
  const busy = nodes.filter(({ callFrame }) => callFrame.functionName !== '(idle)');
  const total = busy.reduce((sum, { hitCount }) => sum + hitCount, 0);
  const sharesBy = (keyOf) => {
    const hits = new Map();
    for (const { callFrame, hitCount } of busy)
      hits.set(keyOf(callFrame), (hits.get(keyOf(callFrame)) ?? 0) + hitCount);
    return [...hits]
      .filter(([, count]) => count / total >= 0.002)
      .sort((a, b) => b[1] - a[1])
      .map(([key, count]) => `  ${((100 * count) / total).toFixed(1).padStart(5)}%  ${key}`);
  };
  return [...sharesBy(originOf), '', ...sharesBy(placeOf).slice(0, FUNCTIONS_SHOWN)].join('\n');
}
