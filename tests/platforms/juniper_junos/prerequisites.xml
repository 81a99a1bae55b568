<configuration xmlns="http://yang.juniper.net/junos/conf/root">
  <protocols xmlns="http://yang.juniper.net/junos/conf/protocols">
    <bgp>
      <group>
        <name>controllers</name>
        <family>
          <inet>
            <segment-routing-te/>
          </inet>
          <inet6>
            <segment-routing-te/>
          </inet6>
        </family>
        <neighbor>
          <name>192.0.2.100</name>
        </neighbor>
      </group>
    </bgp>
    <source-packet-routing>
      <srv6/>
    </source-packet-routing>
  </protocols>
</configuration>
