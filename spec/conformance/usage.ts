import { GCProfiler } from 'node:v8';

let watched: { profiler: GCProfiler; heapUsed: number } | undefined;

/** The heap's growth since watching began, plus all that was collected meanwhile. */
function allocated(heapUsed: number) {
  if (!watched) return undefined;
  const { statistics } = watched.profiler.stop()!;
  const used = (state) => state.heapStatistics.usedHeapSize;
  const total = statistics.reduce(
    (sum, { beforeGC, afterGC }) => sum + used(beforeGC) - used(afterGC),
    heapUsed - watched.heapUsed,
  );
  watched = undefined;
  return total;
}

/** Answers a parent process that measures this one. */
export function reportUsage() {
  process.on('message', ({ collect, watchAllocation }: { collect?: boolean; watchAllocation?: boolean }) => {
    if (collect) globalThis.gc?.();
    const { heapUsed, rss } = process.memoryUsage();
    const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
    const usage = {
      heapUsed,
      rss,
      peakRss: maxRSS * 1024,
      cpuMicros: userCPUTime + systemCPUTime,
      allocated: allocated(heapUsed),
    };
    if (watchAllocation) {
      watched = { profiler: new GCProfiler(), heapUsed };
      watched.profiler.start();
    }
    process.send!(usage);
  });
}
