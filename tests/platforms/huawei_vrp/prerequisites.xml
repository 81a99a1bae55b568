<!-- What the operator owns and examples/vendors/huawei_vrp.yml relies on. -->
<bgp xmlns="urn:huawei:yang:huawei-bgp">
  <base-process><enable>true</enable><as>65000</as></base-process>
</bgp>
<bfd xmlns="urn:huawei:yang:huawei-bfd">
  <sbfd>
    <discriminator-maps>
      <discriminator-map><peer-ip>2001:db8::2</peer-ip><remote-discriminator>100000002</remote-discriminator></discriminator-map>
      <discriminator-map><peer-ip>2001:db8::3</peer-ip><remote-discriminator>100000003</remote-discriminator></discriminator-map>
    </discriminator-maps>
  </sbfd>
</bfd>
<network-instance xmlns="urn:huawei:yang:huawei-network-instance">
  <instances>
    <instance>
      <name>_public_</name>
      <segment-routing xmlns="urn:huawei:yang:huawei-segment-routing">
        <enable>true</enable>
        <srpolicy xmlns="urn:huawei:yang:huawei-srpolicy">
          <policy-attributes><bfd><enable>sbfd-enable</enable></bfd></policy-attributes>
        </srpolicy>
      </segment-routing>
      <srv6 xmlns="urn:huawei:yang:huawei-srv6">
        <enable>true</enable>
        <locators>
          <locator>
            <name>main</name><prefix>2001:db8:1::</prefix><prefix-length>64</prefix-length><static-length>32</static-length>
          </locator>
        </locators>
        <srpolicy xmlns="urn:huawei:yang:huawei-srpolicy">
          <policy-attributes><bfd><enable>sbfd-enable</enable></bfd><locator>main</locator></policy-attributes>
        </srpolicy>
      </srv6>
      <bgp xmlns="urn:huawei:yang:huawei-bgp">
        <base-process>
          <afs><af><type>ipv4srpolicy</type></af><af><type>ipv6srpolicy</type></af></afs>
          <peers>
            <peer>
              <address>192.0.2.100</address>
              <remote-as>65000</remote-as>
              <afs><af><type>ipv4srpolicy</type></af><af><type>ipv6srpolicy</type></af></afs>
            </peer>
          </peers>
        </base-process>
      </bgp>
    </instance>
  </instances>
</network-instance>
