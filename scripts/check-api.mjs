// Compares the public API with its record in api/. With --update, rewrites the record.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';

const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const silent = { default: { logLevel: 'none' } };

for (const [entry, { types }] of Object.entries(exports).filter(([, target]) => target.types)) {
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: resolve('package.json'),
    configObject: {
      projectFolder: resolve('.'),
      mainEntryPointFilePath: resolve(types),
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          compilerOptions: { module: 'nodenext', target: 'es2023', types: ['node'], strict: true },
          files: [types],
        },
      },
      apiReport: {
        enabled: true,
        reportFileName: entry.slice(2) || 'index',
        reportFolder: resolve('api'),
        reportTempFolder: resolve('build/api'),
        includeForgottenExports: true,
      },
      messages: {
        compilerMessageReporting: { default: { logLevel: 'error' } },
        extractorMessageReporting: silent,
        tsdocMessageReporting: silent,
      },
    },
  });
  const { succeeded } = Extractor.invoke(config, {
    localBuild: process.argv.includes('--update'),
    messageCallback: (message) => (message.handled = message.logLevel === 'info'),
  });
  if (!succeeded) {
    console.error(
      `The API of ${entry} differs from its record. If that is meant, and breaks nobody: npm run api -- --update`,
    );
    process.exitCode = 1;
  }
}
