const { transformSync } = process.getBuiltinModule('node:module').createRequire(__filename)('esbuild')

exports.process = (source) => ({ code: transformSync(source, { format: 'cjs', logLevel: 'error' }).code })
