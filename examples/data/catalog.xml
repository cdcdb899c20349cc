<?xml version="1.0" encoding="UTF-8"?>
<catalog>
  <book id="b1" lang="en">
    <title>Tide Tables</title>
    <author>Harbour Office</author>
    <price>12.50</price>
  </book>
  <book lang="fr" id="b2">
    <price>48</price>
    <title>Atlas des <em>Arbres</em></title>
    <author>Jardin Botanique</author>
    <author>Herbier National</author>
  </book>
  <shelf name="reserve">
    <book id="b3" lang="en">
      <title>Tide Tables</title>
      <price>35</price>
    </book>
  </shelf>
</catalog>
