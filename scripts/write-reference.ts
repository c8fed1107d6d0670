import { writeFileSync } from 'node:fs'
import { operatorDocs } from './operator-docs.js'
import { reference } from './reference.js'

writeFileSync('docs/operators.md', reference(operatorDocs()))
