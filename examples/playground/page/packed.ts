/** What the build has gzipped into base64. The sandbox gets this function's text, so it imports nothing. */
export const unpacked = async (base64: string): Promise<Blob> => {
  const binary = atob(base64)
  const bytes = new Uint8Array(binary.length)
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i)
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'))
  return new Response(stream).blob()
}
