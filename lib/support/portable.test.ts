import { expect, test } from 'vitest'
import { fromRecipe, portable, recipeOf } from './portable.js'

const adding = portable('portable.test adding', (a) => (b) => a + b)

test('a closure is made again from a copy of its recipe', () => {
  expect(fromRecipe(structuredClone(recipeOf(adding(2))))(3)).toBe(5)
})

test('a name stands for exactly one factory', () => {
  expect(() => portable('portable.test adding', Object)).toThrow(
    'Two portable factories are named portable.test adding'
  )
  expect(() => fromRecipe({ name: 'nothing', args: [] })).toThrow('No portable factory is named nothing')
})
