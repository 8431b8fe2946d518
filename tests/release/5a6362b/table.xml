<instance format="XCSP3" type="CSP">
  <variables>
    <array id="x" size="[5]" note='{"format":"closedglobal-item-map","version":1,"items":["A","B","C","D","E"]}'> 0..1 </array>
    <var id="s"> 0..6 </var>
  </variables>
  <constraints>
    <intension> eq(x[3],0) </intension>
    <extension>
      <list> x[0] x[1] x[2] x[4] s </list>
      <supports> (0,0,0,0,6)(0,0,1,0,5)(0,1,0,1,5)(0,1,1,1,4)(1,0,1,0,3)(1,1,1,1,2) </supports>
    </extension>
  </constraints>
</instance>
