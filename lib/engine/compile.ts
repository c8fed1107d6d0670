export { canCompile } from '../support/compile.js'
