<!-- What the operator owns and examples/vendors/cisco_iosxr.yml relies on. -->
<router xmlns="http://cisco.com/ns/yang/Cisco-IOS-XR-um-router-bgp-cfg">
  <bgp>
    <as>
      <as-number>65000</as-number>
      <bgp><bestpath><igp-metric><sr-policy/></igp-metric></bestpath></bgp>
      <address-families><address-family><af-name>ipv4-sr-policy</af-name></address-family></address-families>
      <neighbors>
        <neighbor>
          <address>192.0.2.100</address>
          <remote-as>65000</remote-as>
          <address-families><address-family><af-name>ipv4-sr-policy</af-name></address-family></address-families>
        </neighbor>
      </neighbors>
    </as>
  </bgp>
</router>
<sbfd xmlns="http://cisco.com/ns/yang/Cisco-IOS-XR-um-bfd-sbfd-cfg">
  <remote-target><ipv4s><ipv4><ipv4-address>192.0.2.3</ipv4-address></ipv4></ipv4s></remote-target>
</sbfd>
<sr xmlns="http://cisco.com/ns/yang/Cisco-IOS-XR-segment-routing-ms-cfg">
  <traffic-engineering xmlns="http://cisco.com/ns/yang/Cisco-IOS-XR-infra-xtc-agent-cfg">
    <affinity-maps>
      <affinity-map><affinity-name>satellite</affinity-name><bit-position>3</bit-position></affinity-map>
    </affinity-maps>
    <pcc><pce-peers><pce-peer><pce-address>192.0.2.100</pce-address></pce-peer></pce-peers></pcc>
    <segment-lists>
      <segment-lists-srv6><segment-lists-srv6-format-type>micro-sid</segment-lists-srv6-format-type></segment-lists-srv6>
    </segment-lists>
  </traffic-engineering>
</sr>
