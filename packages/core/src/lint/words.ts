/** `HTTPServer.openFiles` as `http_server.open_files`. */
export function snakeCase(name: string): string {
  return name.replace(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/g, '_').toLowerCase();
}

/** The nearest name in lower-case, dot-separated snake_case. Other characters than ASCII's are left as they are. */
export function conventionalName(name: string): string {
  const namespaces = snakeCase(name).split(/[./:]/);
  return namespaces
    .map((namespace) => (namespace.match(/[\p{L}\p{N}]+/gu) ?? []).join('_'))
    .filter(Boolean)
    .join('.');
}

export const isConventional = (name: string): boolean => /^[a-z][a-z\d._]*$/.test(name) && !/[._](?:[._]|$)/.test(name);
