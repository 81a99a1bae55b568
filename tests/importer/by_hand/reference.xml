<sr-policy xmlns="urn:srte:policy:headend">
  <templates>
    <template><id>3</id><name>gold</name><description>R&amp;D &lt;gold&gt; "é"</description><hot-standby>true</hot-standby></template>
    <template><id>9</id><traffic-statistics>true</traffic-statistics></template>
  </templates>
  <nrps><nrp><id>4</id><name>video</name></nrp><nrp><id>5</id></nrp></nrps>
  <metric-preference><default>te</default></metric-preference>
  <policies>
    <policy>
      <color>5</color><endpoint>192.0.2.9</endpoint><name>no</name>
      <candidate-paths>
        <candidate-path>
          <preference>100</preference><template>3</template><nrp>4</nrp>
          <segment-lists>
            <segment-list>
              <index>1</index><weight>2</weight>
              <segments>
                <segment><index>5</index><label>16009</label></segment>
                <segment><index>6</index><label>16001</label></segment>
              </segments>
            </segment-list>
          </segment-lists>
        </candidate-path>
      </candidate-paths>
    </policy>
  </policies>
</sr-policy>
