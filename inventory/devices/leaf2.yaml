platform: nxos
host: 127.0.0.1
port: 2204
groups: [monitored, leaves]
vars: { rack: 12 }

hostname: leaf2
interfaces:
  Ethernet1/1: { description: To core1, enabled: true, addresses: [198.51.100.7/31] }
  Ethernet1/2: { description: Storage array, enabled: true, access_vlan: 200 }
  loopback0: { addresses: [203.0.113.12/32] }
bgp:
  local_as: 65002
  router_id: 192.0.2.12
  networks: [203.0.113.12/32]
  neighbors:
    - { peer: 198.51.100.6, remote_as: 65000, description: core1 }
