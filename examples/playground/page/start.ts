/** The only script that the page holds as text. It unpacks the course, and runs `main.ts`. */
import { make, part } from './dom.js'
import { unpacked } from './packed.js'

const textOf = async (id: string): Promise<string> => (await unpacked(part(id).textContent)).text()

void Promise.all([textOf('course'), textOf('main')]).then(([course, main]) => {
  part('course').textContent = course
  document.body.append(make('script', '', main))
})
