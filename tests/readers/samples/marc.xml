<?xml version="1.0" encoding="UTF-8"?>
<collection xmlns="http://www.loc.gov/MARC21/slim">
<record>
  <leader>00000naa a2200000 c 4500</leader>
  <controlfield tag="001">cat1</controlfield>
  <datafield tag="024" ind1=" " ind2=" "><subfield code="a">10.5555/jms.2019.1</subfield><subfield code="2">doi</subfield></datafield>
  <datafield tag="100" ind1=" " ind2=" "><subfield code="a">Vellmer, Jörn,</subfield><subfield code="d">1961-</subfield><subfield code="e">author.</subfield><subfield code="u">Univ Aldmoor, Dept Soil Sci</subfield><subfield code="1">https://orcid.org/0000-0002-1825-0097</subfield></datafield>
  <datafield tag="245" ind1=" " ind2=" "><subfield code="a">Nitrogen uptake in alpine meadow soils /</subfield><subfield code="c">J. Vellmer and M. Ostrel.</subfield></datafield>
  <datafield tag="264" ind1=" " ind2=" "><subfield code="c">[2019]</subfield></datafield>
  <datafield tag="700" ind1=" " ind2=" "><subfield code="a">Ostrel, Mina.</subfield><subfield code="u">Brill Institute</subfield></datafield>
  <datafield tag="700" ind1=" " ind2=" "><subfield code="a">Holt, Ib,</subfield><subfield code="e">editor.</subfield><subfield code="4">edt</subfield></datafield>
  <datafield tag="773" ind1=" " ind2=" "><subfield code="t">Journal of Meadow Science.</subfield></datafield>
</record>
<record>
  <leader>00000nab a2200000 c 4500</leader>
  <controlfield tag="001">cat2</controlfield>
  <controlfield tag="008">230526s2021</controlfield>
  <datafield tag="100" ind1=" " ind2=" "><subfield code="a">Irazu Beltrán, Noel</subfield></datafield>
  <datafield tag="245" ind1=" " ind2=" "><subfield code="a">Fungal networks under winter snow.</subfield></datafield>
  <datafield tag="700" ind1=" " ind2=" "><subfield code="a">Yarrow, Ben</subfield><subfield code="4">aut</subfield></datafield>
  <datafield tag="700" ind1=" " ind2=" "><subfield code="a">Ostrel, Mina</subfield><subfield code="e">Verfasserin</subfield></datafield>
  <datafield tag="773" ind1=" " ind2=" "><subfield code="t">Cold Ecology</subfield></datafield>
  <datafield tag="856" ind1=" " ind2=" "><subfield code="u">https://doi.org/10.5555/ce.2021.7</subfield></datafield>
</record>
</collection>
