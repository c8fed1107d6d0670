// Bundles lib/render/viewer/ into lib/render/generated.ts, from which Trace.toHtml takes its script and its style.
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { bundled, root } from './inline.mjs'

export default async function bundleViewer() {
  const parts = { script: 'lib/render/viewer/main.ts', style: 'lib/render/viewer/main.css' }
  const lines = ['// Written by scripts/playground/viewer.mjs.']
  for (const [name, entry] of Object.entries(parts)) {
    lines.push(`export const ${name}: string = ${JSON.stringify(await bundled(entry))}`)
  }
  const [path, text] = [join(root, 'lib/render/generated.ts'), lines.join('\n') + '\n']
  // Another process may be reading the file, so an unchanged one is left alone.
  if (!existsSync(path) || readFileSync(path, 'utf8') !== text) writeFileSync(path, text)
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await bundleViewer()
