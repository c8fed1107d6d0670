export * from '../context.js'
