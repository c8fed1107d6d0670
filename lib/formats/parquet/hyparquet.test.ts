import { ByteWriter, ParquetWriter } from 'hyparquet-writer'
import { expect, test } from 'vitest'

test("the undocumented fields of hyparquet-writer's classes are where we use them", () => {
  const writer = new ByteWriter()
  const schema = [
    { name: 'schema', num_children: 1 },
    { name: 'x', type: 'INT32', repetition_type: 'REQUIRED' }
  ]
  const parquet = new ParquetWriter({ writer, schema })
  const data = Array.from({ length: 1000 }, (_, i) => i)
  parquet.write({ columnData: [{ name: 'x', data, columnIndex: true }], rowGroupSize: 1000, pageSize: 1000 })
  const [{ chunk, columnIndex, offsetIndex }] = parquet.pendingIndexes
  expect([parquet.num_rows, parquet.row_groups.length]).toEqual([1000n, 1])
  expect(chunk).toBe(parquet.row_groups[0].columns[0])
  expect(offsetIndex.page_locations[0].offset).toBe(chunk.meta_data.data_page_offset)
  expect(columnIndex).toBeDefined()
  const position = (writer.offset += 5000)
  parquet.finish()
  expect(chunk.column_index_offset).toBe(BigInt(position))
})
