import { Socket } from 'node:net'
import { describe, expect, it } from 'vitest'
import { decodePage, encodePage } from '../serialization/index.js'
import { connect, errorOf, script, travel } from './fixtures/travel.js'
import { createPacker } from './index.js'

class Shape {
  static unit = 'cm'
  constructor(readonly name: string) {}
  describe(): string {
    return `${this.name} in ${Shape.unit}`
  }
  static title(): string {
    return 'shape'
  }
}

class Square extends Shape {
  readonly corners = 4
  constructor(readonly side: number) {
    super('square')
  }
  get area(): number {
    return this.side ** 2
  }
  override describe(): string {
    return `${super.describe()} of ${this.area}`
  }
  static override title(): string {
    return `square ${super.title()}`
  }
}

describe('a class', () => {
  it('travels with its parent, fields, accessors, statics and `super`', () => {
    const square = new Square(2)
    const f = () => [square.describe(), new Square(3).corners, Square.title(), square instanceof Shape, Square.name]
    expect(travel(f)()).toEqual(['square in cm of 4', 4, 'square shape', true, 'Square'])
    expect(travel(square.describe.bind(square))()).toBe('square in cm of 4')
  })

  it('does not run its static initialisers again', () => {
    const f = script(`let runs = 0
      class A { static first = ++runs; static { runs++ } }
      A.first = 'changed'
      return () => [new A().constructor.first, runs]`)
    expect(travel(f)()).toEqual(['changed', 2])
  })

  it('can come from a mixin, extend a built-in, or be written without `class`', () => {
    const f = script(`const loud = (Base) => class extends Base { say() { return super.say() + '!' } }
      function Old(word) { this.word = word }
      Old.prototype.say = function () { return this.word }
      class Counts extends Map { get(key) { return super.get(key) ?? 0 } }
      const Loudest = loud(loud(Old)), counts = new Counts([['a', 1]])
      const heir = Object.create({ inherited: 5 })
      return (key) => [new Loudest('hi').say(), counts.get('a'), counts.get('b'), heir[key]]`)
    expect(travel(f)('inherited')).toEqual(['hi!!', 1, 0, 5])
  })

  it('can have private members, if its instances are made in the worker', () => {
    const start = 10
    class Tally {
      #count = start
      #step(): number {
        return 2
      }
      add(): this {
        this.#count += this.#step()
        return this
      }
      get count(): number {
        return this.#count
      }
      static peek(tally: Tally): number {
        return tally.#count
      }
    }
    expect(travel(() => [new Tally().add().count, Tally.peek(new Tally())])()).toEqual([12, 10])
  })

  it('is one class in all parcels, with the state of the latest', () => {
    const { send } = connect()
    let rate = 2
    class Price {
      static currency?: string = 'EUR'
      readonly amount = rate
      converted(): number {
        return this.amount * rate
      }
    }
    Object.freeze(Price.prototype)
    const early = send(() => new Price())()
    rate = 3
    delete Price.currency
    const f = () => [new Price().amount, Price.currency]
    expect([send(f)(), early.converted(), early instanceof send(Price)]).toEqual([[3, undefined], 6, true])
  })
})

describe('records that are instances', () => {
  it("pass from worker to worker, and come back as instances of the driver's class", () => {
    const mapper = connect()
    const reducer = connect(mapper.packer)
    const shuffled = encodePage({ items: [mapper.send(() => new Square(2))()] }, mapper.unpacker.classes)
    const describe = reducer.send((shape: Shape) => shape.describe())
    const records = decodePage(shuffled, reducer.unpacker.classes).items as Array<Shape>
    expect(records.map(describe)).toEqual(['square in cm of 4'])
    const back = decodePage(encodePage({ items: records }, reducer.unpacker.classes), mapper.packer.classes)
    expect(back.items).toStrictEqual([new Square(2)])
  })

  it('bring a class that no function mentions', () => {
    const { packer, unpacker, send } = connect()
    const split = encodePage({ items: [new Square(3)] }, packer.classes)
    const area = send((square: Square) => square.area)
    expect((decodePage(split, unpacker.classes).items as Array<Square>).map(area)).toEqual([9])
  })

  it('are refused if their class cannot travel, which does not harm later jobs', () => {
    const socket = new Socket()
    class Chatty {
      send(): void {
        socket.write('hello')
      }
    }
    const packer = createPacker()
    expect(errorOf(() => encodePage({ items: [new Chatty()] }, packer.classes)).message).toContain(
      'records depend on `Chatty.send`, which captures `socket`, an instance of Socket'
    )
    expect(connect(packer).send(() => 1)()).toBe(1)
  })
})
