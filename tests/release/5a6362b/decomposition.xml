<instance format="XCSP3" type="CSP">
  <variables>
    <array id="x" size="[5]" note='{"format":"closedglobal-item-map","version":1,"items":["A","B","C","D","E"]}'> 0..1 </array>
    <var id="s"> 0..6 </var>
    <array id="t" size="[4]"> 0..1 </array>
  </variables>
  <constraints>
    <sum> <list> x[1] x[4] t[0] </list> <condition> (ge,1) </condition> </sum>
    <sum> <list> x[1] x[4] t[0] </list> <coeffs> 1 1 2 </coeffs> <condition> (le,2) </condition> </sum>
    <sum> <list> x[0] t[1] </list> <condition> (ge,1) </condition> </sum>
    <sum> <list> x[0] t[1] </list> <condition> (le,1) </condition> </sum>
    <intension> eq(t[2],1) </intension>
    <sum> <list> x[0] x[2] t[3] </list> <condition> (ge,1) </condition> </sum>
    <sum> <list> x[0] x[2] t[3] </list> <coeffs> 1 1 2 </coeffs> <condition> (le,2) </condition> </sum>
    <intension> eq(x[3],0) </intension>
    <sum> <list> t[0] t[1] t[2] t[3] </list> <coeffs> 1 2 2 1 </coeffs> <condition> (ge,2) </condition> </sum>
    <sum> <list> t[0] t[2] x[0] </list> <coeffs> 1 2 -2 </coeffs> <condition> (ge,0) </condition> </sum>
    <sum> <list> t[1] t[2] t[3] x[1] </list> <coeffs> 2 2 1 -2 </coeffs> <condition> (ge,0) </condition> </sum>
    <sum> <list> t[0] t[1] t[2] x[2] </list> <coeffs> 1 2 2 -2 </coeffs> <condition> (ge,0) </condition> </sum>
    <sum> <list> t[1] t[2] t[3] x[4] </list> <coeffs> 2 2 1 -2 </coeffs> <condition> (ge,0) </condition> </sum>
    <sum> <list> t[1] t[3] x[0] </list> <condition> (ge,1) </condition> </sum>
    <sum> <list> t[0] x[1] </list> <condition> (ge,1) </condition> </sum>
    <sum> <list> t[3] x[2] </list> <condition> (ge,1) </condition> </sum>
    <sum> <list> t[0] x[4] </list> <condition> (ge,1) </condition> </sum>
    <sum> <list> t[0] t[1] t[2] t[3] s </list> <coeffs> 1 2 2 1 -1 </coeffs> <condition> (eq,0) </condition> </sum>
  </constraints>
</instance>
