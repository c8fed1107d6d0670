// Bundles a script or a style sheet into text that can stand inside an HTML element.
import { build } from 'esbuild'
import { fileURLToPath } from 'node:url'

export const root = fileURLToPath(new URL('../..', import.meta.url))

export const bundled = async (entry, options = {}) => {
  const { outputFiles } = await build({
    entryPoints: [entry],
    absWorkingDir: root,
    bundle: true,
    minify: true,
    write: false,
    format: 'iife',
    target: 'es2023',
    logLevel: 'warning',
    ...options
  })
  // esbuild escapes `</script` itself. After `<!--`, an HTML parser would no longer see the end of the element.
  return outputFiles[0].text.replaceAll('<!--', '\\x3c!--')
}
