// An sshd subsystem that makes netconfd a server that netkeel does not know.
// Usage: unknown-server.js CUT_FILE SUBSYSTEM [ARGUMENT…]
// While CUT_FILE exists, a session falls silent after a confirmed commit, and keeps its locks.
import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';

const [cutFile, program, ...args] = process.argv.slice(2);
const server = spawn(program, args, { stdio: ['pipe', 'pipe', 'inherit'] });
let isCut = false;
let hello = '';

process.stdin.on('data', (bytes) => {
  if (!isCut) server.stdin.write(bytes);
  isCut ||= bytes.includes('<confirmed/>') && existsSync(cutFile);
});
process.stdin.on('end', () => server.stdin.end());

server.stdout.setEncoding('utf8').on('data', (text) => {
  if (isCut) return;
  if (hello.includes(']]>]]>')) {
    process.stdout.write(text);
    return;
  }
  hello += text;
  if (!hello.includes(']]>]]>')) return;
  process.stdout.write(
    hello.replaceAll(/<capability>[^<]*(?:yuma|netconfcentral)[^<]*<\/capability>/g, ''),
  );
});
server.on('close', () => process.stdin.destroy());
