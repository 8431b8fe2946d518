<instance format="XCSP3" type="CSP">
  <variables>
    <array id="x" size="[5]" note='{"format":"closedglobal-item-map","version":1,"items":["A","B","C","D","E"]}'> 0..1 </array>
    <var id="s"> 0..6 </var>
  </variables>
  <constraints>
    <adhoc>
      <form> closedglobal </form>
      <list> x[0] x[1] x[2] x[3] x[4] s </list>
      <needs_closedglobal_solve> {"format":"closedglobal-propagator","version":1,"constraints":[{"name":"ClosedPattern","arguments":{"min_support":2}},{"name":"CoverSize","arguments":{}}],"items":["A","B","C","D","E"],"n_numbers":22,"rows":"eJxjYWBgYAJiZiBmgbIZoDQjlGaBiiHzGbGIMyPpAwAJFAAu","checksum":1346552920} </needs_closedglobal_solve>
    </adhoc>
  </constraints>
</instance>
