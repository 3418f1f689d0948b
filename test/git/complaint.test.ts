import { expect, test } from 'vitest';
import { explainComplaint } from '../../src/git/remote/complaint.ts';

const explain = (complaint: string) => explainComplaint('URL', complaint, 'Grant access.');

test.each([
  ['GitHub', 'ERROR: Write access to repository not granted.', 'git_auth'],
  [
    'GitHub',
    'ERROR: The key you are authenticating with has been marked as read only.',
    'git_auth',
  ],
  ['GitHub', 'ERROR: Permission to net/config.git denied to netops.', 'git_auth'],
  ['GitHub', 'ERROR: Repository not found.', 'git_not_found'],
  ['GitLab', 'ERROR: This deploy key does not have write access to this project.', 'git_auth'],
  ['GitLab', "ERROR: You can't push code to an archived project.", 'git_auth'],
  ['GitLab', 'ERROR: A repository for this project does not exist yet.', 'git_not_found'],
  ['Gitea', 'error: Deploy Key: 2:ro is not authorized to write to net/config.', 'git_auth'],
  ['Gitea', 'error: Cannot find repository: net/config', 'git_not_found'],
  ['any host', 'Internal Server Error', 'git_unreachable'],
])('%s: %s', (_host, complaint, code) => {
  expect(explain(complaint)).toMatchObject({ code, message: expect.stringMatching(/access\.$/) });
});

test('the labels and rules around a complaint are not quoted', () => {
  const lines = ['', '='.repeat(72), '', 'ERROR: Access denied.', '', '='.repeat(72)];
  expect(explain(lines.map((line) => `remote: ${line}\n`).join('')).message).toBe(
    'URL says: "Access denied.". Grant access.',
  );
});
