/** Pipelines that validate a pull request and post its plan, by path in the repository. */
export function pipelineFiles(path: string): Record<string, string> {
  const steps = stepsFor(path);
  return { '.github/workflows/netkeel.yml': github(steps), '.gitlab-ci.yml': gitlab(steps) };
}

type Steps = Readonly<Record<'install' | 'validate' | 'fetch' | 'plan', string>>;

const PREFACE = `# Validates a change and posts its plan. It needs no access to a device, and none of their secrets.
# Set the variable NETKEEL_PACKAGE to what npm installs netkeel from: a Git URL or a tarball's URL.`;

function stepsFor(path: string): Steps {
  return {
    // Without --install-links, an install from Git is a link to a clone that npm then deletes.
    install:
      'npm install --global --install-links "${NETKEEL_PACKAGE:?is not set; see the top of this file}"',
    validate: `netkeel validate --dir . --path ${path}`,
    // The pattern matches nothing, and does not fail, before netkeel's first sync.
    fetch: "git fetch origin '+refs/heads/netkeel/*:refs/heads/netkeel/*'",
    // Exit code 2 only says that something would change.
    plan: `netkeel plan --offline --dir . --path ${path} --repo . --format markdown >plan.md || test $? = 2`,
  };
}

function github({ install, validate, fetch, plan }: Steps): string {
  return `${PREFACE}
name: netkeel
on: pull_request

permissions:
  contents: read
  pull-requests: write

jobs:
  plan:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 24 }
      - name: Install
        run: ${install}
        env:
          NETKEEL_PACKAGE: \${{ vars.NETKEEL_PACKAGE }}
      - name: Validate
        run: ${validate}
      - name: Plan
        run: |
          ${fetch}
          ${plan}
          cat plan.md >>"$GITHUB_STEP_SUMMARY"
      - name: Post the plan
        # The token of a pull request from a fork cannot comment. Its plan is in the job's summary.
        if: github.event.pull_request.head.repo.full_name == github.repository
        run: gh pr comment "$NUMBER" --edit-last --create-if-none --body-file plan.md
        env:
          GH_TOKEN: \${{ github.token }}
          NUMBER: \${{ github.event.pull_request.number }}
`;
}

function gitlab({ install, validate, fetch, plan }: Steps): string {
  return `${PREFACE}
# To post it, set the masked variable PLAN_TOKEN to a project access token: role Reporter, scope api.
netkeel:
  image: node:24
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
  before_script:
    - ${install}
  script:
    - ${validate}
    - ${fetch}
    - ${plan}
    - cat plan.md
    - |
      if [ -n "\${PLAN_TOKEN:-}" ]; then
        curl --fail --silent --show-error --output /dev/null \\
          --header "PRIVATE-TOKEN: $PLAN_TOKEN" --data-urlencode body@plan.md \\
          "$CI_API_V4_URL/projects/$CI_MERGE_REQUEST_PROJECT_ID/merge_requests/$CI_MERGE_REQUEST_IID/notes"
      fi
`;
}
