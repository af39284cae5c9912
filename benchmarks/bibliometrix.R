# What bibliometrix finds in some files, as JSON. benchmarks/bibliometrix.py calls it.
#
#     Rscript bibliometrix.R OUT.json DB FORMAT FILE... [+ DB FORMAT FILE...]
#
# Several groups of files are merged with mergeDbSources, which drops their references.

if (!exists("convert2df")) library(bibliometrix)

arguments <- commandArgs(trailingOnly = TRUE)
words <- arguments[-1]
groups <- split(words[words != "+"], cumsum(words == "+")[words != "+"])

# Duplicates stay, so that every name of every record is counted.
read_group <- function(group) {
  convert2df(group[-(1:2)], dbsource = group[1], format = group[2], remove.duplicates = FALSE)
}
frames <- unname(lapply(groups, read_group))
papers <- frames[[1]]
if (length(frames) > 1) papers <- mergeDbSources(frames, remove.duplicated = FALSE)

local_citations <- NA
if (length(frames) == 1 && papers$DB[1] != "DIMENSIONS" && any(nchar(papers$CR) > 20, na.rm = TRUE)) {
  local_citations <- sum(histNetwork(papers, network = FALSE, verbose = FALSE)$histData$LCS)
}
names <- unique(trimws(unlist(strsplit(papers$AU, ";"))))
found <- list(
  records = nrow(papers),
  names = I(setdiff(names, c("", "NA", NA))),
  local_citations = local_citations
)
jsonlite::write_json(found, arguments[1], auto_unbox = TRUE, na = "null")
