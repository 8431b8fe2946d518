<instance format="XCSP3" type="CSP">
  <variables>
    <array id="x" size="[5]" note='{"format":"closedglobal-item-map","version":1,"items":["A","B","C","D","E"]}'> 0..1 </array>
    <array id="c" size="[6]"> 0..1 </array>
  </variables>
  <constraints>
    <adhoc>
      <form> closedglobal </form>
      <list> x[0] x[1] x[2] x[3] x[4] c[0] c[1] c[2] c[3] c[4] c[5] </list>
      <needs_closedglobal_solve> {"format":"closedglobal-propagator","version":1,"constraints":[{"name":"ClosedPattern","arguments":{"min_support":2}},{"name":"Cover","arguments":{}},{"name":"Overlap","arguments":{"patterns":[[1,4]],"max_jaccard":{"ratio":[1,2]}}}],"items":["A","B","C","D","E"],"n_numbers":22,"rows":"eJxjYWBgYAJiZiBmgbIZoDQjlGaBiiHzGbGIMyPpAwAJFAAu","checksum":3971579006} </needs_closedglobal_solve>
    </adhoc>
  </constraints>
</instance>
