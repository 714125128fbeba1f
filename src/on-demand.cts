// Packages that few apps need, loaded at their first use. This file is CommonJS because its `require` is the one way to
// load later that is both synchronous and followed by bundlers.
export = {
  acorn: (): typeof import('acorn') => require('acorn'),
  dotenv: (): typeof import('dotenv') => require('dotenv'),
  iconv: (): typeof import('iconv-lite') => require('iconv-lite'),
  propertiesFile: (): typeof import('properties-file') => require('properties-file'),
  yaml: (): typeof import('yaml') => require('yaml'),
};
