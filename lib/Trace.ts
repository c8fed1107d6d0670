/** What `Tracing` saw: the data, the advice that follows from it, and ways to look at it. */
export type * from './trace/trace.js'
export { steps, traffic, type Traffic } from './trace/measures.js'
export { type Titled, toHtml, toHtmlSideBySide } from './render/html.js'
export { toMermaid } from './render/mermaid.js'
export { toFullText, toText } from './render/text.js'
export { advice, type Advice } from './trace/advice.js'
