/** The path through tables within tables. NX-OS puts each row under `TABLE_name.ROW_name`. */
export function nested(...names: string[]): string {
  return names.map((name) => `TABLE_${name} ROW_${name}`).join(' ');
}
