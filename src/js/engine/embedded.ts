/** Compiles a module from the base64 copy that the build writes beside each .wasm file. */
export async function compileEmbedded(embedded: Promise<{ default: string }>): Promise<WebAssembly.Module> {
  const binary = atob((await embedded).default);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return WebAssembly.compile(bytes);
}
