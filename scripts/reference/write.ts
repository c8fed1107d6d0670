import { writeFileSync } from 'node:fs'
import { moduleDocs } from './exports.js'
import { referencePages } from './pages.js'

for (const [path, text] of Object.entries(referencePages(moduleDocs()))) writeFileSync(path, text)
