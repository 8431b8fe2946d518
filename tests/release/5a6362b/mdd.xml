<instance format="XCSP3" type="CSP">
  <variables>
    <array id="x" size="[5]" note='{"format":"closedglobal-item-map","version":1,"items":["A","B","C","D","E"]}'> 0..1 </array>
    <var id="s"> 0..6 </var>
  </variables>
  <constraints>
    <intension> eq(x[3],0) </intension>
    <mdd>
      <list> x[0] x[1] x[2] x[4] s </list>
      <transitions> (n18,0,n17)(n18,1,n16)(n16,0,n13)(n16,1,n12)(n17,0,n15)(n17,1,n14)(n12,1,n6)(n13,1,n9)(n14,0,n8)(n14,1,n7)(n15,0,n11)(n15,1,n10)(n6,1,n1)(n7,1,n3)(n8,1,n4)(n9,0,n2)(n10,0,n4)(n11,0,n5)(n1,2,n0)(n2,3,n0)(n3,4,n0)(n4,5,n0)(n5,6,n0) </transitions>
    </mdd>
  </constraints>
</instance>
