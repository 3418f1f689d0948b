/*
 * Lines that hold a secret, where `CANARY` stands, and lines that hold none. Model-labelled, from
 * the vendors' command sets. A `>` starts a line beneath the one before it.
 */

export const SECRET_LINES = {
  ios: `
cable shared-secret 7 CANARY
mpls ldp password option 1 for LDP 7 CANARY
sntp authentication-key 1 md5 CANARY 7
vpdn-group 1 > l2tp tunnel password CANARY
cts sxp default password CANARY
event manager applet A > action 1.0 cli command "username x secret CANARY"
ldap server L > bind authenticate root-dn cn=svc password CANARY
router lisp > site S > authentication-key CANARY
controller Cellular 0/1/0 > profile id 1 apn a.example authentication pap username u password CANARY
crypto ikev2 keyring K > peer P > pre-shared-key hex CANARY
ap profile A > dot1x username ap password 0 CANARY CANARY
crypto map M 10 ipsec-manual > set session-key inbound ah 300 CANARY
ipv6 router ospf 1 > area 0 authentication ipsec spi 256 md5 CANARY
parameter-map type umbrella global > token CANARY
ip ddns update method D > HTTP > add http://me:CANARY@dyn.example.net/update
app-hosting appid te > app-resource docker > run-opts 1 "-e ACCOUNT_TOKEN=CANARY"

crypto map M 10 ipsec-manual > set session-key outbound esp 301 cipher CANARY authenticator CANARY
l2tp-class C > digest secret CANARY hash SHA1
vpdn username dial password CANARY
wlccp ap username ap1 password CANARY
wlccp wds priority 1 username wds password 7 CANARY
syscon password CANARY
syscon address 192.0.2.9 CANARY
interface Dot11Radio0 > encryption key 1 size 128bit 7 CANARY transmit-key
interface Dot11Radio0 > encryption vlan 10 key 3 size 40bit 0 CANARY
radius-server local > nas 192.0.2.5 key CANARY
radius-server local > user bob nthash 7 CANARY
radius-server host 192.0.2.9 auth-port 1812 key CANARY CANARY
cts credentials id sw1 password CANARY
cts sxp connection peer 192.0.2.1 password default mode local listener > password CANARY
interface Gi1 > cts manual > sap pmk CANARY mode-list gcm-encrypt
key config-key password-encrypt CANARY
router lisp > service ipv4 > etr map-server 192.0.2.1 key CANARY
router lisp > ipv4 etr map-server 192.0.2.1 key 1 CANARY
sip-ua > credentials username 100 password CANARY realm sip.example.net
sip-ua > authentication username 100 password CANARY
telephony-service > web admin system name admin secret CANARY
voice register pool 1 > username u1 password CANARY
ephone 1 > pin CANARY
controller Cellular 0 > lte sim authenticate 0 CANARY
crypto pki trustpoint T > enrollment url http://enrol:CANARY@ca.example.net/scep
crypto pki server CA > database archive pkcs12 password CANARY
crypto ipsec client ezvpn E > group G key CANARY
crypto ikev2 profile P > aaa authorization group psk list L G password CANARY
crypto ikev2 profile P > authentication local eap mschapv2 username u password CANARY
crypto ikev2 keyring K > peer P > ppk manual id P1 key CANARY
crypto ikev2 keyring K > peer P > pre-shared-key remote hex CANARY
ip sla 1 > ftp get ftp://probe:CANARY@192.0.2.1/file
ip dhcp database ftp://dhcp:CANARY@192.0.2.1/leases write-delay 60
ip dhcp snooping database scp://snoop:CANARY@192.0.2.1/db
event manager environment _email_server mailer:CANARY@smtp.example.net
event manager environment _api_token CANARY
event manager applet A > action 1.0 cli command "username rescue secret CANARY"
energywise domain D security shared-secret CANARY protocol udp port 43440
energywise management security shared-secret 0 CANARY
ip wccp 61 redirect-list R password CANARY
parameter-map type umbrella global > api-key CANARY
parameter-map type umbrella global > secret CANARY
utd engine standard multi-tenancy > threat-inspection > signature update server cisco username u password CANARY
ap profile A > mgmtuser username admin password 0 CANARY secret 0 CANARY
wireless mobility group member ip 192.0.2.1 public-ip 192.0.2.1 group g ssc-hash CANARY
nmsp cloud-services server token CANARY
wlan w 1 w > security wpa psk set-key ascii 0 CANARY
wlan w 1 w > security wpa wpa2 mpsk > priority 0 set-key ascii 0 CANARY
wlan w 1 w > security static-wep-key encryption 104 ascii 0 CANARY 1
pnp profile P > device user pnp password CANARY
call-home > http-proxy "px:CANARY@proxy.example.net" port 3128
bfd-template single-hop B > authentication md5 key CANARY
router eigrp N > address-family ipv4 autonomous-system 1 > af-interface default > authentication mode hmac-sha-256 CANARY
interface Gi1 > ipv6 ospf encryption ipsec spi 500 esp aes-cbc 128 CANARY sha1 CANARY
interface Gi1 > ip rsvp authentication key CANARY
interface Gi1 > ppp eap password CANARY
interface Gi1 > ppp ms-chap-v2 password CANARY
interface Gi1 > glbp 1 authentication text CANARY
ip mobile secure host 192.0.2.1 spi 100 key hex CANARY
snmp-server host 192.0.2.1 version 2c CANARY
snmp mib target list T community CANARY
domain default > vrf default > master hub > password CANARY
redundancy > application redundancy > protocol 1 > authentication md5 key-string CANARY
mpls ldp password fallback CANARY
ip scp password CANARY
trusted-host admin:CANARY@192.0.2.1
cellular 0 gsm profile create 1 apn.example chap user CANARY
chat-script lte "" "AT+CPIN=CANARY" TIMEOUT 20 "OK"
event manager environment PASS CANARY
snmp-server community-map CANARY context c
ntp authentication-key 3 hmac-sha2-256 CANARY 7
`,
  nxos: `
ip msdp password 192.0.2.9 3 CANARY
tacacs-server host 192.0.2.9 test username probe password CANARY
interface Ethernet1/1 > cts manual > sap pmk CANARY
interface Ethernet1/1 > bfd authentication Keyed-SHA1 key-id 1 hex-key CANARY
license smart trust idtoken CANARY all

radius-server test username probe password CANARY idle-time 3
radius-server host 192.0.2.9 key 7 "CANARY" authentication accounting
ldap-server host 192.0.2.9 rootDN "cn=svc,dc=example" password 7 CANARY
key chain M macsec > key 1000 > key-octet-string CANARY cryptographic-algorithm AES_256_CMAC
cts device-id sw1 password CANARY
cts sxp connection peer 192.0.2.1 password required 7 CANARY mode listener
fcsp dhchap password CANARY
fcsp dhchap devicename 20:00:00:05:30:00:38:5e password 7 CANARY
scheduler aaa-authentication username ops password CANARY
scheduler job name B > copy running-config scp://b:CANARY@192.0.2.1/cfg vrf management
interface Ethernet1/1 > ospfv3 authentication ipsec spi 256 sha1 3 CANARY
interface Ethernet1/1 > bfd authentication Keyed-SHA1 key-id 1 key CANARY
interface Ethernet1/1 > ip authentication key-chain eigrp 1 K > ip rip authentication key CANARY
ip lisp etr map-server 192.0.2.1 key-type sha2 key 3 CANARY
ip lisp etr map-server 192.0.2.1 key CANARY
vmtracker connection vc > username admin password 5 CANARY
snmp-server user mon network-operator auth sha-256 CANARY priv aes-128 CANARY localizedV2key
callhome > transport http proxy server px:CANARY@192.0.2.8 port 3128
keystore-password CANARY
ptp authentication key-id 1 hmac-sha256 CANARY
feature password encryption aes > key config-key ascii CANARY
itd device-group G > probe http get http://u:CANARY@192.0.2.1/
`,
  eos: `
event-handler H > action bash snmptrap -v 2c -c CANARY 192.0.2.1
alias wr bash mysql -uroot -pCANARY
mac security > profile M > key 0a01 7 CANARY
management security > session shared-secret profile P > secret S1 7 CANARY receive-lifetime infinite
interface Ethernet1 > ipv6 ospf authentication ipsec spi 256 sha1 7 CANARY
mac security > license lic1 CANARY
daemon T > exec /usr/bin/TerminAttr -cvproxy=http://px:CANARY@192.0.2.8:3128
dot1x > supplicant profile UP > passphrase 0 CANARY

mac security > profile M > key 0a02 8a CANARY fallback
mac security > profile M > key 0a03 0 CANARY
router isis 1 > authentication key-id 2 algorithm sha-512 key 7 CANARY level-1
interface Ethernet1 > isis authentication key-id 2 algorithm sha-1 rfc-5310 key 0 CANARY
interface Ethernet1 > ospfv3 encryption ipsec spi 256 esp aes-256-cbc sha1 passphrase 7 CANARY
interface Ethernet1 > ip ospf message-digest-key 1 sha256 7 CANARY
interface Ethernet1 > bfd authentication mode md5 key CANARY
ip security > profile P > shared-key 7 CANARY
management api gnmi > transport grpc-tunnel T > target token CANARY
management cvx > server auth-token CANARY
cvx > service mcs > redis password 7 CANARY
email > auth password CANARY
monitor connectivity > host H > url https://probe:CANARY@example.net/
daemon D > exec /usr/bin/agent --password CANARY --user u
daemon D > option api_key value CANARY
event-handler E > action bash curl -u ops:CANARY https://example.net/hook
event-handler E > action bash curl -H "Authorization: Bearer CANARY" https://example.net/hook
event-handler E > action bash sshpass -p CANARY scp a b
alias backup copy running-config scp:ops:CANARY@192.0.2.1/cfg
monitor telemetry influx > destination influxdb D > username u password 7 CANARY
vmtracer session V > password 7 CANARY
cloud provider aws > access-key-id CANARY
cloud provider aws > secret access-key CANARY
cloud proxy P > http 192.0.2.1 port 3128 username u password CANARY
router msdp > peer 192.0.2.1 > authentication md5 CANARY
mpls rsvp > authentication index 5 password CANARY
ntp authentication-key 2 sha1 7 CANARY
snmp-server user mon g v3 localized f5717f auth sha CANARY priv aes CANARY
`,
  junos: `
set snmp rmon event 1 community CANARY
set security dynamic-address feed-server F url "https://feeds.example.net/list?token=CANARY"

set system services outbound-ssh client c secret CANARY
set system archival configuration archive-sites "scp://b:CANARY@192.0.2.1/cfg"
set event-options destinations D archive-sites "ftp://b@192.0.2.1/" password CANARY
set access profile P client u pap-password CANARY
set access profile P client u l2tp shared-secret CANARY
set interfaces pp0 unit 0 ppp-options pap local-password CANARY
set interfaces cl-0/0/8 cellular-options sim 1 gsm-options sim-unlock-code CANARY
set interfaces ge-0/0/0 unit 0 family inet address 192.0.2.1/24 vrrp-group 1 authentication-key CANARY
set security ipsec vpn V manual authentication key ascii-text CANARY
set security pki ca-profile C enrollment challenge-password CANARY
set security macsec connectivity-association C secure-channel S security-association 0 key CANARY
set services user-identification identity-management connection primary client-secret CANARY
set services security-intelligence authentication auth-token CANARY
set services advanced-anti-malware connection authentication api-key CANARY
set services rpm probe P test T target url "http://probe:CANARY@192.0.2.1/"
set system services extension-service request-response grpc ssl token CANARY
set system services dhcp-local-server authentication password CANARY
set system extensions extension-service application file a.py arguments "-u ops -p CANARY"
set system proxy password CANARY
set system master-password plain-text CANARY
set snmp v3 usm local-engine user u authentication-sha authentication-password CANARY
set snmp proxy P version-v2c snmp-community CANARY
set protocols ospf area 0 interface ge-0/0/0.0 authentication simple-password CANARY
set protocols ldp session 192.0.2.1 authentication-key CANARY
set wlan access-point A radio 1 virtual-access-point 0 security wpa-personal key CANARY
set system scripts op file a.py source "https://git.example.net/a.py?private_token=CANARY"
set event-options policy P then event-script a.py arguments password CANARY
`,
  frr: `
hostname r1 > password CANARY

router bgp 1 > neighbor 192.0.2.1 password CANARY
interface eth0 > ip ospf authentication-key CANARY
interface eth0 > ipv6 ospf6 authentication key-id 1 hash-algo hmac-sha-256 key CANARY
mpls ldp > neighbor 192.0.2.1 password CANARY
segment-routing > traffic-eng > pcep > pce P > tcp-md5-auth CANARY
bfd > peer 192.0.2.1 > authentication key CANARY
interface eth0 > babel key CANARY
interface eth0 > ip eigrp authentication md5 CANARY
router pim > msdp peer 192.0.2.1 password CANARY
rpki > rpki cache ssh 192.0.2.1 22 rtr password CANARY preference 1
`,
};

export const HARMLESS_LINES = {
  ios: `
event manager applet A > action 1.0 cli command "show key chain"
event manager applet A > action 1.0 cli command "show crypto key mypubkey rsa"
event manager applet A > action 1.0 cli command "clear authentication sessions interface Gi1/0/1"
event manager applet A > action 1.0 cli command "enable" pattern "password"
ntp server 192.0.2.1 key 5 prefer
ntp server vrf M 192.0.2.1 key 7 source Loopback0
ntp trusted-key 5
sntp server 192.0.2.1 key 3 version 4
service password-encryption
password encryption aes
security passwords min-length 10
key chain OSPF-KEYS1 > key 7 > cryptographic-algorithm hmac-sha-256
key chain MKA1 macsec > key 01 > cryptographic-algorithm aes-256-cmac
interface Tunnel1 > tunnel key 123456789
interface Gi1 > ip ospf authentication key-chain OSPF-KEYS1
interface Gi1 > ip authentication mode eigrp 10 md5
interface Gi1 > ip authentication key-chain eigrp 10 EIGRP-KEY1
interface Gi1 > mka pre-shared-key key-chain MKA1
interface Gi1 > isis authentication mode md5 level-2
interface Gi1 > standby 1 authentication md5 key-chain HSRP1
interface Gi1 > authentication port-control auto
interface Gi1 > authentication host-mode multi-domain
interface Gi1 > description the key to the building, password protected
interface Dialer1 > ppp authentication chap pap callin
line vty 0 4 > login authentication VTY-LIST1
aaa authentication login VTY-LIST1 group TACACS1 local
aaa authentication password-prompt Password:
aaa password restriction
aaa common-criteria policy P1 > min-length 8
crypto isakmp policy 10 > authentication pre-share > hash sha256
crypto ipsec transform-set TS1 esp-aes 256 esp-sha256-hmac
crypto ikev2 proposal P1 > integrity sha512 sha384 sha256
crypto ikev2 profile P1 > keyring local KEYRING1
crypto ikev2 profile P1 > authentication remote pre-share
crypto keyring KR1 vrf INET1
crypto key generate rsa general-keys label SSH-KEY1 modulus 4096
crypto pki trustpoint T1 > rsakeypair TP-self-signed-1234567890 2048
crypto pki token default removal timeout 0
ip ssh rsa keypair-name SSH-KEY1
ip ssh server algorithm mac hmac-sha2-256 hmac-sha2-512
ip ssh server algorithm authentication publickey password keyboard
ip ssh server algorithm hostkey rsa-sha2-512 ssh-rsa
ip ssh pubkey-chain > username ops > key-hash ssh-rsa 5CC74A68B18B026A1709FB09D1F44E2F
ip http secure-ciphersuite aes-128-cbc-sha ecdhe-rsa-aes-gcm-sha2
license udi pid CSR1000V sn 9FKLJWM5EB0
license boot level network-advantage addon dna-advantage
snmp-server enable traps license
snmp-server enable traps snmp authentication linkdown linkup coldstart
snmp-server group ADMINS1 v3 priv read VIEW1 access 10
route-map top-secret permit 10 > set community 64496:1 additive
route-map RM1 permit 10 > match community CUSTOMERS1 exact-match
ip prefix-list my-key seq 5 permit 192.0.2.0/24
ip route vrf top-secret 0.0.0.0 0.0.0.0 GigabitEthernet1 192.0.2.1
router bgp 1 > neighbor 192.0.2.1 route-map my-key in
flow record R1 > match ipv4 source address
wlan w 1 w > security wpa akm psk
wlan w 1 w > no security wpa akm dot1x
crypto ikev2 profile P > aaa authorization group psk list LIST1 GROUP1
snmp-server host 192.0.2.1 version 3 priv Monitor1
interface Gi1 > authentication fallback WEB-AUTH1
mka policy M1 > key-server priority 10
mpls ldp password required for LDP-PEERS1
cts sxp connection peer 192.0.2.1 password default mode local listener hold-time 0 0
archive > path scp://backup@192.0.2.1/$h-$t
ip as-path access-list 1 permit ^$
ip tftp source-interface GigabitEthernet0
boot system flash:cat9k_iosxe.17.09.04a.SPA.bin
`,
  nxos: `
ntp server 192.0.2.1 use-vrf management key 5 minpoll 4
no password strength-check
password secure-mode
username ops passphrase lifetime 99999 warntime 14 gracetime 3
userpassphrase min-length 8 max-length 127
username ops sshkey ssh-rsa AAAAB3NzaC1yc2EAAAADAQABAAABAQC1HudzWdvjtLp0Vrbh
ssh key rsa 2048 force
feature password encryption aes
key chain K1 > key 5 > send-lifetime local 00:00:00 Jan 01 2024 infinite
interface Ethernet1/1 > macsec keychain KC1 policy POLICY1 fallback-keychain KC2
interface Ethernet1/1 > ip ospf authentication key-chain OSPF1
nxapi certificate httpskey keyfile bootflash:server1.key
license smart transport callhome
snmp-server host 192.0.2.1 use-vrf management
rmon event 1 description FATAL(1) owner PMON@FATAL
`,
  eos: `
ntp server vrf MGMT 192.0.2.1 key 5 iburst
router bgp 1 > neighbor P password shared-secret profile KEYS algorithm aes-128-cmac-96
management security > session shared-secret profile BGP-KEYS1
management security > password minimum length 12
management security > password encryption-key common
management security > password encryption reversible aes-256-gcm
management security > ssl profile P > certificate eAPI1.crt key eAPI1.key
management ssh > key-exchange ecdh-sha2-nistp521 diffie-hellman-group14-sha1
management ssh > authentication protocol public-key password keyboard-interactive
management ssh > hostkey server rsa ecdsa-nistp521
management defaults > secret hash sha512
username ops ssh-key ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAIJf0kq3Yb1c2 ops@host1
daemon T > exec /usr/bin/TerminAttr -cvauth=token,/tmp/token -cvvrf=MGMT
daemon T > exec /usr/bin/TerminAttr -cvauth=token-secure,/tmp/cv-onboarding-token
mac security > profile M > mka key-server priority 100
mac security > profile M > key retirement immediate
interface Tunnel1 > tunnel key 7
hardware tcam > profile P > feature acl port mac > key field dscp dst-ip l4-dst-port
ip security > key controller
interface Ethernet1 > isis authentication mode shared-secret profile P1 algorithm sha-256 level-1
load-balance policies > load-balance sand profile P > fields symmetric-hash
`,
  junos: `
set vlans top-secret vlan-id 10
set vlans top-secret description Finance2024
set interfaces ge-0/0/0 unit 0 family ethernet-switching vlan members [ top-secret Sales-10 ]
set policy-options policy-statement snmp-in term 1 from community Comm-1
set vlans secret l3-interface irb.10
set routing-instances no-password instance-type vrf
set firewall filter keep-secret term a then accept
set policy-options policy-statement my-key then accept
set policy-options community CUSTOMERS1 members 64496:1
set security zones security-zone top-secret interfaces ge-0/0/0.0
set security address-book global address my-secret 192.0.2.0/24
set security ike proposal P authentication-method pre-shared-keys
set security ike proposal P authentication-algorithm sha-256
set security ipsec policy P perfect-forward-secrecy keys group14
set security authentication-key-chains key-chain K1 key 0 start-time "2024-1-1.00:00:00 +0000"
set security authentication-key-chains key-chain K1 key 0 algorithm hmac-sha-1
set protocols bgp group G authentication-key-chain K1
set system login password minimum-length 12
set system login password format sha512
set system login password change-type character-sets
set system authentication-order [ tacplus password ]
set system login class ops permissions [ secret view ]
set system ntp server 192.0.2.1 key 5
set system ntp trusted-key 5
set system ntp authentication-key 5 type md5
set system services ssh key-exchange curve25519-sha256
set system services ssh root-login deny-password
set system services ssh macs [ hmac-sha2-256 hmac-sha2-512 ]
set system license autoupdate url https://ae1.juniper.net/junos/key_retrieval
set security ssh-known-hosts host 192.0.2.1 ecdsa-sha2-nistp256-key AAAAE2VjZHNhLXNoYTItbmlzdHAyNTYAAAAIbmlz
set forwarding-options hash-key family inet layer-3
set forwarding-options enhanced-hash-key ecmp-resilient-hash
set interfaces gr-0/0/0 unit 0 tunnel key 1234567
set interfaces ae0 aggregated-ether-options lacp admin-key 1
`,
  frr: `
key chain K1 > key 1 > cryptographic-algorithm hmac-sha-256
interface eth0 > ip rip authentication mode md5 auth-length old-ripd
interface eth0 > ip rip authentication key-chain K1
interface eth0 > ipv6 ospf6 authentication keychain K1
service password-encryption
bgp community alias 64496:1 customers1
rpki > rpki cache ssh 192.0.2.1 22 rtr /etc/frr/id_rsa /etc/frr/known_hosts preference 1
`,
};

/** The configurations of one platform's list. */
export function casesOf(list: string): string[] {
  return list
    .split('\n')
    .filter(Boolean)
    .map((short) => short.split(' > ').map((line, depth) => `${' '.repeat(depth)}${line}\n`))
    .map((lines) => lines.join(''));
}
