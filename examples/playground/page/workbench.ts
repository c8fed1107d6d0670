/** One open page of the course: its code, its runs, and what they show. */
import type { Course, Draft, Entry, Files, Problem, Response, Verdict } from '../protocol.js'
import { showContents, showHeading } from './contents.js'
import { all, button, byId, type Child, fill, make, part, rich } from './dom.js'
import { Editor } from './editor.js'
import { claimList, help, predictionForm, predictionVerdict, verdictCard } from './feedback.js'
import { showFiles } from './files.js'
import type { Shared } from './link.js'
import type { Sandbox } from './sandbox.js'
import { markSolved, savedDraft, savedFiles, saveDraft, saveFiles } from './storage.js'
import { showOutput, showTab, TracePane } from './trace-pane.js'

const TYPING_PAUSE_MS = 40

/** Code is often incomplete while it is typed, so a syntax error is shown only after a longer pause. */
const SYNTAX_PAUSE_MS = 500

export const notify = (...message: ReadonlyArray<Child>): void =>
  void fill(part('notice'), message.length > 0 && [make('div', '', message), button('', () => notify(), 'Close')])

const isSideBySide = (): boolean => getComputedStyle(part('work')).overflowY === 'auto'

export class Workbench {
  private entry: Entry
  private draft: Draft
  /** The files of the link that this page came from. */
  private linked: Files = {}
  private isFromLink = false
  private latest: Response = {}
  private timer = 0
  private readonly editor: Editor
  private readonly trace: TracePane

  constructor(
    private readonly course: Course,
    private readonly sandbox: Sandbox
  ) {
    this.entry = course.entries[0]
    this.draft = this.entry.start
    this.editor = new Editor(part('editor'), course.docs, {
      onEdit: (code) => this.change({ code }),
      onCursor: (line) => queueMicrotask(() => this.trace.showLine(line)),
      onSubmit: () => this.check()
    })
    this.trace = new TracePane((line, wasChosen) => this.editor.showStep(line, wasChosen && isSideBySide()))
  }

  open(entry: Entry, shared?: Shared): void {
    const { entries } = this.course
    this.entry = entry
    this.draft = entry.kind === 'prediction' ? entry.start : (shared?.draft ?? savedDraft(entry.id) ?? entry.start)
    this.linked = shared?.files ?? {}
    this.latest = {}
    // A stranger's code must not affect the runs of later pages.
    if (this.isFromLink) this.sandbox.restart()
    this.isFromLink = shared !== undefined
    document.body.dataset.kind = entry.kind
    showHeading(entries, entry)
    showContents(entries, entry)
    this.editor.open(this.draft.code, entry.kind === 'prediction')
    this.showControls()
    for (const id of ['problem', 'notes', 'verdict']) fill(part(id))
    const lesson = 'lesson' in entry ? entries.find(({ id }) => id === entry.lesson) : undefined
    fill(part('help'), 'hint' in entry && help(entry, lesson, () => this.useSolution()))
    this.trace.clear(entry.kind === 'prediction' ? 'The trace appears when your prediction is right.' : 'Running…')
    showOutput({})
    showTab('trace')
    part('work').scrollTop = 0
    this.run()
  }

  change(change: Partial<Draft>): void {
    this.draft = { ...this.draft, ...change }
    if (!saveDraft(this.entry.id, this.draft))
      notify('This browser does not store your work. Share keeps it in a link.')
    this.keepLinkedFiles()
    history.replaceState(null, '', `#${this.entry.id}`)
    this.showControls()
    fill(part('verdict'))
    part('trace').ariaBusy = 'true'
    clearTimeout(this.timer)
    this.timer = setTimeout(() => this.run(), TYPING_PAUSE_MS)
  }

  reset(): void {
    this.editor.replace(this.entry.start.code)
    this.change(this.entry.start)
  }

  setFile(path: string, text: string | undefined): void {
    this.keepLinkedFiles()
    const others = Object.entries(savedFiles()).filter(([other]) => other !== path)
    const isKept = saveFiles(Object.fromEntries(text === undefined ? others : [...others, [path, text]]))
    const reader = `Read it with \`RDD.textFile('${path}')\`${path.endsWith('.csv') ? ' or `RDD.csvFile`' : ''}.`
    if (text !== undefined) notify(rich(`Added ${path}. ${reader}`), !isKept && ' It will not survive a reload.')
    this.run()
  }

  /** A link carries only the learner's files that the code names. */
  shared(): Shared {
    const named = Object.entries(this.ownFiles()).filter(([path]) => this.draft.code.includes(path))
    return { entry: this.entry.id, draft: this.draft, files: Object.fromEntries(named) }
  }

  check(): void {
    const { entry, latest } = this
    if (entry.kind === 'prediction' && latest.placement !== undefined) {
      const verdict = predictionVerdict(entry, latest.placement)
      if (verdict.passed) this.reveal()
      this.showVerdict(verdict)
    } else if (entry.kind === 'exercise') {
      fill(part('verdict'), make('p', 'hint', 'Checking your answer on generated inputs…'))
      this.send(true, ({ verdict, page, problem }) => {
        this.showProblem(problem)
        this.showVerdict(verdict ?? { passed: false, message: 'The check could not run.', facts: [] })
        if (page === undefined) {
          if (verdict?.passed === true) this.run()
          return
        }
        const back = button('', () => this.run(), 'Back to the example')
        showTab('trace')
        this.trace.show(page, undefined, ['This is your job on the input that failed the check.', back])
      })
    }
  }

  private ownFiles(): Files {
    return { ...savedFiles(), ...this.linked }
  }

  /** A link's files are stored with the first edit, but never over the learner's own. */
  private keepLinkedFiles(): void {
    if (Object.keys(this.linked).length === 0) return
    const own = savedFiles()
    saveFiles({ ...this.linked, ...own })
    this.linked = Object.fromEntries(Object.entries(this.linked).filter(([path]) => Object.hasOwn(own, path)))
  }

  private send(check: boolean, done: (response: Response) => void): void {
    const { entry, draft } = this
    clearTimeout(this.timer)
    part('trace').ariaBusy = 'true'
    this.sandbox.run(
      { ...draft, entry: entry.id, files: { ...entry.files, ...this.ownFiles() }, check },
      (response) => {
        // Code that has changed since has a run of its own on the way.
        if (draft !== this.draft) return
        part('trace').ariaBusy = 'false'
        done(response)
      }
    )
  }

  private run(): void {
    this.send(false, (response) => {
      const { entry } = this
      const { page, problem, claims, placement, saved = {} } = response
      this.latest = response
      showFiles(entry.files, this.ownFiles(), saved, (path) => this.removeFile(path))
      if (problem?.isSyntax === true) {
        this.timer = setTimeout(() => {
          this.showProblem(problem)
          this.trace.setStale(true)
        }, SYNTAX_PAUSE_MS)
        return
      }
      this.showProblem(problem)
      if (entry.kind === 'prediction') return void fill(part('notes'), placement && predictionForm(entry.id, placement))
      if (entry.kind === 'lesson' && problem === undefined) fill(part('notes'), claimList(claims))
      showOutput(response)
      if (page === undefined) this.trace.setStale(true)
      else this.trace.show(page, this.editor.cursorLine)
    })
  }

  private removeFile(path: string): void {
    this.keepLinkedFiles()
    this.linked = Object.fromEntries(Object.entries(this.linked).filter(([other]) => other !== path))
    this.setFile(path, undefined)
    part('add-file').focus()
  }

  private useSolution(): void {
    if (this.entry.kind === 'exercise') this.editor.replace(this.entry.solution)
    else this.reveal()
  }

  private reveal(): void {
    if (this.latest.page !== undefined) this.trace.show(this.latest.page, undefined)
    showOutput(this.latest)
  }

  private showControls(): void {
    byId('partitions', HTMLSelectElement).value = String(this.draft.partitions)
    for (const radio of all(part('evaluation'), 'input') as ReadonlyArray<HTMLInputElement>)
      radio.checked = radio.value === this.draft.evaluation
  }

  private showProblem(problem: Problem | undefined): void {
    const line = problem?.line
    const jump = line !== undefined && button('', () => this.editor.goTo(line), `Line ${line}`)
    fill(part('problem'), problem && [jump, make('p', '', rich(problem.message))])
    this.editor.showProblem(problem)
  }

  private showVerdict(verdict: Verdict): void {
    const { entries } = this.course
    if (verdict.passed) markSolved(this.entry.id)
    showContents(entries, this.entry)
    fill(part('verdict'), verdictCard(verdict, entries.at(entries.indexOf(this.entry) + 1)))
    part('verdict').scrollIntoView({ block: 'nearest' })
  }
}
