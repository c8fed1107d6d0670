/** A trace as one page that needs no network. */
import { advice } from '../trace/advice.js'
import type { Trace } from '../trace/trace.js'
import type { Limits } from './html/page.js'
import { pageOf } from './html/scenes.js'
import { script } from './html/script.js'
import { style } from './html/style.js'

const MOST_DATA_BYTES = 1_900_000

const GENEROUS: Limits = { steps: 400, partitions: 100, records: 256 }

/** Gives up records first, then steps, then partitions. */
const tighter = ({ steps, partitions, records }: Limits): Limits => {
  if (records > 4) return { steps, partitions, records: records >> 1 }
  if (steps > 25) return { steps: steps >> 1, partitions, records }
  return { steps, partitions: partitions >> 1, records }
}

/** With no `<` in it, data cannot end its script element or open a comment. */
const dataOf = (trace: Trace): string => {
  const findings = advice(trace)
  for (let limits = GENEROUS; ; limits = tighter(limits)) {
    const data = JSON.stringify(pageOf(trace, findings, limits)).replaceAll('<', '\\u003c')
    const fits = data.length <= MOST_DATA_BYTES && new TextEncoder().encode(data).length <= MOST_DATA_BYTES
    if (fits || limits.partitions === 0) return data
  }
}

/**
 * A self-contained page that steps through the operators. It stays under 2 MB: of a larger trace it shows fewer
 * records, steps or partitions, and says so.
 */
export const toHtml = (trace: Trace): string => `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>rdd-ts trace</title>
<style>${style}</style>
</head>
<body>
<header>
<nav id="steps" aria-label="Steps"></nav>
<div class="bar">
<div aria-live="polite"><h1 id="title"></h1><p id="summary"></p></div>
<button id="previous" aria-label="Previous step" aria-keyshortcuts="ArrowLeft">←<span> Back</span></button>
<button id="next" aria-label="Next step" aria-keyshortcuts="ArrowRight"><span>Next </span>→</button>
</div>
</header>
<main>
<noscript>This page draws the trace with JavaScript. Trace.toText needs none.</noscript>
<div id="alerts"></div>
<div id="diagram"></div>
<div id="result"></div>
<div id="advice"></div>
<div id="opened"></div>
</main>
<aside id="inspector" aria-label="Selected record" aria-live="polite"></aside>
<script type="application/json" id="data">${dataOf(trace)}</script>
<script>${script}</script>
</body>
</html>
`
