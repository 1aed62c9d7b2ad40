/** The fenced code blocks of a page. `info` is what follows the language: "fails", "file=service.js". */
export function blocksOf(markdown: string) {
  return [...markdown.matchAll(/^```(\w*) *(.*)\n([\s\S]*?)^```$/gm)].map(([, language, info, code]) => ({
    language,
    info,
    code,
  }));
}
