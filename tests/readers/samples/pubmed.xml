<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE PubmedArticleSet SYSTEM "pubmed.dtd">
<PubmedArticleSet>
<PubmedArticle><MedlineCitation><PMID>31000001</PMID><Article>
 <Journal><JournalIssue><PubDate><Year>2019</Year></PubDate></JournalIssue><Title>Journal of Meadow Science</Title></Journal>
 <ArticleTitle>Nitrogen uptake in <i>alpine</i> meadow soils</ArticleTitle>
 <AuthorList CompleteYN="Y">
  <Author><LastName>Vellmer</LastName><ForeName>Jörn</ForeName><Identifier Source="ORCID">0000-0002-1825-0097</Identifier>
   <AffiliationInfo><Affiliation>Univ Aldmoor, Dept Soil Sci. j.vellmer@aldmoor.example</Affiliation></AffiliationInfo></Author>
  <Author><LastName>Ostrel</LastName><ForeName>Mina</ForeName>
   <AffiliationInfo><Affiliation>Brill Institute</Affiliation></AffiliationInfo></Author>
 </AuthorList></Article></MedlineCitation>
 <PubmedData><ArticleIdList><ArticleId IdType="doi">10.5555/jms.2019.1</ArticleId></ArticleIdList></PubmedData>
</PubmedArticle>
<PubmedArticle><MedlineCitation><PMID>31000002</PMID><Article>
 <Journal><JournalIssue><PubDate><Year>2021</Year></PubDate></JournalIssue><Title>Cold Ecology</Title></Journal>
 <ArticleTitle>Fungal networks under winter snow</ArticleTitle>
 <AuthorList CompleteYN="Y">
  <Author><LastName>Irazu Beltrán</LastName><ForeName>Noel</ForeName>
   <AffiliationInfo><Affiliation>Brill Institute</Affiliation></AffiliationInfo></Author>
  <Author><LastName>Yarrow</LastName><ForeName>Ben</ForeName>
   <AffiliationInfo><Affiliation>Univ Aldmoor, Dept Soil Sci</Affiliation></AffiliationInfo></Author>
  <Author><LastName>Ostrel</LastName><ForeName>Mina</ForeName>
   <AffiliationInfo><Affiliation>Brill Institute</Affiliation></AffiliationInfo></Author>
 </AuthorList></Article></MedlineCitation>
 <PubmedData><ArticleIdList><ArticleId IdType="doi">10.5555/ce.2021.7</ArticleId></ArticleIdList></PubmedData>
</PubmedArticle>
</PubmedArticleSet>
