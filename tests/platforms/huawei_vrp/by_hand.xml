<!-- The same as by_hand.cfg, with some of the defaults that a router reports. -->
<srpolicy xmlns="urn:huawei:yang:huawei-srpolicy">
  <attribute-templates>
    <attribute-template>
      <id>7</id><description>Gold lines</description>
      <bfd-enable>sbfd-enable</bfd-enable><hsb-enable>enable</hsb-enable><bfd-bypass>not-configured</bfd-bypass>
    </attribute-template>
  </attribute-templates>
</srpolicy>
<net-slice xmlns="urn:huawei:yang:huawei-net-slice"><instances><instance><id>10</id></instance></instances></net-slice>
<network-instance xmlns="urn:huawei:yang:huawei-network-instance"><instances><instance>
  <name>_public_</name>
  <segment-routing xmlns="urn:huawei:yang:huawei-segment-routing">
    <enable>true</enable>
    <srpolicy xmlns="urn:huawei:yang:huawei-srpolicy">
      <policy-attributes>
        <bfd><min-tx>50</min-tx><min-rx>10</min-rx><multi-num>3</multi-num></bfd>
        <segment-lists>
          <segment-list><name>north</name><segments>
            <segment><index>6</index><sid-value-1>16002</sid-value-1></segment>
            <segment><index>5</index><sid-value-1>16011</sid-value-1></segment>
          </segments></segment-list>
          <segment-list><name>south</name><segments>
            <segment><index>5</index><sid-value-1>16012</sid-value-1></segment>
          </segments></segment-list>
          <segment-list><name>spare</name><segments>
            <segment><index>5</index><sid-value-1>16013</sid-value-1></segment>
          </segments></segment-list>
        </segment-lists>
      </policy-attributes>
      <policys>
        <policy>
          <endpoint>192.0.2.2</endpoint><color>100</color><name>P1</name><admin-state>up</admin-state>
          <binding-sid><dataplane>mpls</dataplane><value>15100</value></binding-sid>
          <bfd-enable>sbfd-enable</bfd-enable>
          <candidate-paths><candidate-path>
            <protocol-origin>configuration</protocol-origin><originator>0,0.0.0.0</originator>
            <discriminator>200</discriminator><preference>200</preference>
            <segment-lists><segment-list><name>north</name><weight>2</weight></segment-list></segment-lists>
          </candidate-path></candidate-paths>
        </policy>
        <policy>
          <endpoint>192.0.2.3</endpoint><color>100</color><name>srte-jumbo</name>
          <diffserv-mode><pipe-mode>pipe</pipe-mode><service-class>af1</service-class><service-color>green</service-color></diffserv-mode>
          <candidate-paths><candidate-path>
            <protocol-origin>configuration</protocol-origin><originator>0,0.0.0.0</originator>
            <discriminator>200</discriminator><preference>200</preference>
            <segment-lists><segment-list><name>south</name></segment-list></segment-lists>
          </candidate-path></candidate-paths>
        </policy>
      </policys>
    </srpolicy>
  </segment-routing>
  <srv6 xmlns="urn:huawei:yang:huawei-srv6">
    <enable>true</enable>
    <srpolicy xmlns="urn:huawei:yang:huawei-srpolicy">
      <policy-attributes><segment-lists>
        <segment-list><name>east</name><segments>
          <segment><index>5</index><sid-value-2>2001:DB8:A::1</sid-value-2></segment>
        </segments></segment-list>
      </segment-lists></policy-attributes>
      <policys><policy>
        <endpoint>2001:DB8::2</endpoint><color>200</color><name>P2</name>
        <binding-sid><dataplane>srv6</dataplane><value>2001:DB8:1::B200</value></binding-sid>
        <bfd-min-tx>20</bfd-min-tx><path-verification>not-configured</path-verification>
        <candidate-paths><candidate-path>
          <protocol-origin>configuration</protocol-origin><originator>0,0.0.0.0</originator>
          <discriminator>100</discriminator><preference>100</preference>
          <segment-lists><segment-list><name>east</name><weight>1</weight></segment-list></segment-lists>
          <template-id>7</template-id><network-slice-id>10</network-slice-id>
        </candidate-path></candidate-paths>
      </policy></policys>
    </srpolicy>
  </srv6>
</instance></instances></network-instance>
