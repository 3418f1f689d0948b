platform: eos
host: 127.0.0.1
port: 2203
groups: [monitored, leaves]
vars: { rack: 11 }

hostname: leaf1
interfaces:
  Ethernet1: { description: To core1, addresses: [198.51.100.5/31] }
  Ethernet2: { description: Web server, access_vlan: 100 }
  Ethernet3: { description: Hypervisor, trunk: { vlans: '100,200' } }
  Loopback0: { addresses: [203.0.113.11/32] }
bgp:
  local_as: 65001
  router_id: 192.0.2.11
  networks: [203.0.113.11/32]
  neighbors:
    - { peer: 198.51.100.4, remote_as: 65000, description: core1 }
