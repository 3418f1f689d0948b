/** What a prompt may hold in brackets outside configuration mode: the device's state, or EOS's VRF. */
const STATE = /^\((?:maint-mode|standby|active|boot|s\d+(?:-\w+)?|vrf:.*|[\d: ]+)\)$/;

/**
 * Any bracket is a configuration mode, as in `(dhcp-config)#` or `(ca-trustpoint)#`, unless it is a
 * known state or stood in the prompt at login.
 */
export function isConfigurationPrompt(prompt: string, atLogin: string): boolean {
  return (prompt.match(/\([^()]*\)/g) ?? []).some(
    (bracket) =>
      bracket.startsWith('(config') || !(STATE.test(bracket) || atLogin.includes(bracket)),
  );
}
