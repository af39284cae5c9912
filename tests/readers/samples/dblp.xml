<?xml version="1.0" encoding="ISO-8859-1"?>
<!DOCTYPE dblp SYSTEM "dblp.dtd">
<dblp>
<article mdate="2022-01-01" key="journals/x/K1">
 <author orcid="0000-0002-1825-0097">J&ouml;rn Vellmer 0002</author>
 <author>Mina Ostrel</author>
 <title>Nitrogen uptake in alpine meadow soils</title><year>2019</year><journal>Journal of Meadow Science</journal>
 <ee>https://doi.org/10.5555/jms.2019.1</ee>
</article>
<article mdate="2022-01-01" key="journals/x/K2">
 <author>Noel Irazu Beltr&aacute;n</author>
 <author>Ben Yarrow</author>
 <author>Mina Ostrel</author>
 <title>Fungal networks under winter snow</title><year>2021</year><journal>Cold Ecology</journal>
 <ee>https://doi.org/10.5555/ce.2021.7</ee>
</article>
</dblp>
