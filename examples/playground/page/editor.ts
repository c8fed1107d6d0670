/** The code editor. Tab is left to the browser, so that the keyboard can always leave it. */
import { closeBrackets, closeBracketsKeymap } from '@codemirror/autocomplete'
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands'
import { javascript } from '@codemirror/lang-javascript'
import { bracketMatching, indentOnInput, syntaxHighlighting } from '@codemirror/language'
import { setDiagnostics } from '@codemirror/lint'
import { EditorState, type Extension, type Line, StateEffect, StateField } from '@codemirror/state'
import { Decoration, type DecorationSet, EditorView, keymap, lineNumbers, tooltips } from '@codemirror/view'
import { classHighlighter } from '@lezer/highlight'
import type { Course, Problem } from '../protocol.js'
import { documentation } from './completion.js'

export interface Handlers {
  readonly onEdit: (code: string) => void
  readonly onCursor: (line: number) => void
  readonly onSubmit: () => void
}

const markStep = StateEffect.define<DecorationSet>()

const stepLine = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (marks, { effects, changes }) =>
    effects.findLast((effect) => effect.is(markStep))?.value ?? marks.map(changes),
  provide: (field) => EditorView.decorations.from(field)
})

export class Editor {
  private readonly view: EditorView
  private readonly extensions: Extension

  constructor(parent: HTMLElement, docs: Course['docs'], { onEdit, onCursor, onSubmit }: Handlers) {
    this.view = new EditorView({ parent })
    this.extensions = [
      lineNumbers(),
      history(),
      indentOnInput(),
      bracketMatching(),
      closeBrackets(),
      javascript({ typescript: true }),
      syntaxHighlighting(classHighlighter),
      documentation(docs),
      tooltips({ parent: document.body }),
      stepLine,
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ 'aria-label': 'Code' }),
      keymap.of([
        { key: 'Mod-Enter', run: () => (onSubmit(), true) },
        ...closeBracketsKeymap,
        ...defaultKeymap,
        ...historyKeymap
      ]),
      EditorView.updateListener.of(({ docChanged, selectionSet, state }) => {
        if (docChanged) onEdit(state.doc.toString())
        else if (selectionSet) onCursor(state.doc.lineAt(state.selection.main.head).number)
      })
    ]
  }

  /** The line that the learner is working on, if the editor has the keyboard. */
  get cursorLine(): number | undefined {
    const { hasFocus, state } = this.view
    return hasFocus ? state.doc.lineAt(state.selection.main.head).number : undefined
  }

  /** Starts afresh, with no history. */
  open(code: string, isReadOnly: boolean): void {
    this.view.setState(
      EditorState.create({ doc: code, extensions: [this.extensions, EditorState.readOnly.of(isReadOnly)] })
    )
  }

  /** An edit like any other, which can be undone. */
  replace(code: string): void {
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert: code } })
  }

  goTo(number: number): void {
    this.view.dispatch({ selection: { anchor: this.line(number)?.from ?? 0 }, scrollIntoView: true })
    this.view.focus()
  }

  showStep(number: number | undefined, reveal: boolean): void {
    const from = this.line(number)?.from
    const marks = Decoration.set(from === undefined ? [] : Decoration.line({ class: 'step-line' }).range(from))
    const scroll = reveal && from !== undefined ? [EditorView.scrollIntoView(from, { yMargin: 90 })] : []
    this.view.dispatch({ effects: [markStep.of(marks), ...scroll] })
  }

  showProblem(problem: Problem | undefined): void {
    const line = this.line(problem?.line)
    const marks =
      problem === undefined || line === undefined
        ? []
        : [
            {
              from: line.to - line.text.trimStart().length,
              to: line.to,
              severity: 'error',
              message: problem.message
            } as const
          ]
    this.view.dispatch(setDiagnostics(this.view.state, marks))
  }

  private line(number: number | undefined): Line | undefined {
    const { doc } = this.view.state
    return number !== undefined && number >= 1 && number <= doc.lines ? doc.line(number) : undefined
  }
}
