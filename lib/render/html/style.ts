/** Colour only repeats what text and outlines say: a key is printed in bold, and a selection has a border. */
export const style = `
:root {
  color-scheme: light dark;
  --paper: #fff; --box: #f4f5f7; --line: #b9bfc9; --ink: #1b1f27; --soft: #555e6d; --zone: #fdf6e3; --alarm: #b3261e;
  --fill: 0.92 0.07; --stroke: 0.56 0.16;
}
@media (prefers-color-scheme: dark) {
  :root {
    --paper: #14171c; --box: #20252d; --line: #4d5666; --ink: #eceff4; --soft: #aab3c2; --zone: #292519;
    --alarm: #ff9d94; --fill: 0.38 0.07; --stroke: 0.76 0.13;
  }
}
* { box-sizing: border-box; }
body {
  display: flex; flex-direction: column; min-height: 100vh; margin: 0; overflow-wrap: anywhere;
  background: var(--paper); color: var(--ink); font: 15px/1.4 system-ui, sans-serif;
}
header, main, aside { padding: 10px max(10px, 50% - 600px); }
header { border-bottom: 1px solid var(--line); }
main { flex: 1; }
h1, h2, h3, p { margin: 0; }
h1 { font-size: 20px; }
h2 { font-size: 15px; margin: 16px 0 6px; }
h3 { font-size: 13px; color: var(--soft); }
button { font: inherit; color: inherit; cursor: pointer; background: var(--box); border: 1px solid var(--line); border-radius: 6px; }
button[aria-disabled='true'] { opacity: 0.4; cursor: default; }
:focus-visible { outline: 3px dotted var(--ink); outline-offset: 3px; }

#steps { position: relative; display: flex; gap: 20px; overflow-x: auto; padding-bottom: 6px; white-space: nowrap; font-size: 13px; }
.job > p, .stage > span, #summary, .hint, .note { color: var(--soft); }
.job > p { position: sticky; left: 0; width: fit-content; }
.stages { display: flex; gap: 6px; }
.stage { display: flex; gap: 4px; align-items: center; padding: 4px 6px; border: 1px dashed var(--line); border-radius: 8px; }
.stage button { padding: 3px 8px; }
.stage [aria-current] { background: var(--ink); color: var(--paper); font-weight: 600; }
.bar { display: flex; gap: 8px; align-items: center; }
.bar > div { flex: 1; min-width: 0; }
.bar button { flex: none; min-width: 44px; min-height: 44px; padding: 0 12px; }

.alert, .finding { margin-bottom: 8px; padding: 6px 10px; border-left: 4px solid var(--line); background: var(--box); }
.alert.failed { border-color: var(--alarm); }
#result p { margin-top: 12px; white-space: pre-wrap; font: 13px/1.35 ui-monospace, monospace; }
.finding button { margin-left: 8px; background: var(--paper); }

.row { display: flex; gap: 28px; }
.band { display: flex; flex-direction: column; flex: 1 1 0; min-width: 0; }
.boxes { display: flex; flex: 1; gap: 12px; }
.box { flex: 1 1 0; min-width: 0; padding: 5px 8px 8px; background: var(--box); border: 1.5px solid var(--line); border-radius: 8px; }
.box.failed { border: 3px double var(--alarm); }
.box > p { display: flex; flex-wrap: wrap; gap: 0 8px; justify-content: space-between; font-size: 12px; color: var(--soft); }
.box > p b { color: var(--ink); }
.chips { display: flex; flex-wrap: wrap; gap: 5px; align-items: center; margin-top: 4px; }
.note { font-size: 12px; font-style: italic; }
.chip { max-width: 100%; padding: 2px 6px; text-align: left; white-space: pre-wrap; background: var(--paper); font: 13px/1.35 ui-monospace, monospace; }
.chip.keyed { background: oklch(var(--fill) var(--hue)); border-color: oklch(var(--stroke) var(--hue)); }
.chip small { display: inline-block; margin-left: 6px; white-space: nowrap; font: 11px system-ui, sans-serif; }
.selecting main .chip:not(.source, .selected) { opacity: 0.5; }
main .chip { scroll-margin-bottom: calc(var(--inspector, 0px) + 16px); }
.source { box-shadow: 0 0 0 2px var(--ink); }
.selected { box-shadow: 0 0 0 1.5px var(--paper), 0 0 0 4.5px var(--ink); }

.compact .boxes { gap: min(2px, 0.2vw); }
.column { display: flex; flex: 1 1 0; flex-direction: column; justify-content: end; min-width: 0; height: 62px; padding: 0; border: 0; border-radius: 2px; font-size: 10px; }
.column i { width: 100%; background: var(--line); }
.column span { position: relative; height: 14px; align-self: center; white-space: nowrap; color: var(--soft); }
.column[aria-pressed='true'] i { background: var(--ink); }
.column[aria-pressed='true'] span { color: var(--ink); font-weight: 700; }
.column.failed { outline: 3px double var(--alarm); }
#opened .boxes { flex-wrap: wrap; align-items: start; }
#opened select { padding: 6px; font: inherit; }
#opened .box { flex: none; }
#opened .band { flex-basis: 240px; }

.phase { display: grid; grid-template: auto 1fr / 230px minmax(0, 1fr); gap: 0 16px; }
.legend { grid-row: 1 / 3; padding-top: 12px; font-size: 14px; }
.shuffle .legend, .phase:first-child .legend { padding-top: 0; }
.legend b { display: block; }
.phase > svg, .phase > .row { grid-column: 2; }
.phase:first-child > .row { grid-row: 1 / 3; }
.legend .caption { padding: 6px 10px; border-left: 3px solid var(--line); }
.shuffle .legend .caption { background: var(--zone); border-color: var(--ink); }
.band h3 { margin: 0 0 3px 2px; }
.phase:not(:first-child) h3 { display: none; }
svg { display: block; width: 100%; height: 26px; overflow: visible; }
svg.tall { height: 64px; }
.shuffle svg { height: 130px; background: var(--zone); }
.arrow { color: var(--soft); }
.arrow.keyed { color: oklch(var(--stroke) var(--hue)); }
.arrow path { fill: none; stroke: currentColor; }
.arrow polygon { fill: currentColor; }
.arrow text { fill: var(--ink); font-size: 12px; text-anchor: middle; stroke: var(--zone); stroke-width: 5px; paint-order: stroke; }
.arrow.faint { opacity: 0.2; }
.arrow.web { opacity: 0.14; }
.arrow.strong:not(.keyed) { color: var(--ink); }

aside { position: sticky; bottom: 0; max-height: 38vh; overflow-y: auto; font-size: 14px; background: var(--paper); border-top: 1px solid var(--line); }
aside:empty { display: none; }
aside .chips { gap: 7px; margin: 4px 0; }
aside .source { box-shadow: none; }
.sources { display: flex; flex-wrap: wrap; gap: 0 24px; }
aside .close { float: right; padding: 4px 10px; }
.why { margin: 6px 0; font-weight: 600; }

@media (max-width: 800px) {
  .bar button span, .box .long { display: none; }
  .phase { grid-template: none / minmax(0, 1fr); }
  .legend { grid-row: auto; margin-bottom: 4px; padding-top: 4px; font-size: 13px; }
  .legend b { display: inline; margin-right: 6px; }
  .phase > svg, .phase > .row { grid-column: 1; }
  .phase:first-child > .row { grid-row: auto; }
  .row { gap: 14px; }
  .boxes { gap: 5px; }
  .box { padding: 4px; }
  .chip { padding: 3px; font-size: 12px; }
  .shuffle svg { height: 100px; }
  
}
`
