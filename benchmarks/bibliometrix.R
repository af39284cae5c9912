# What bibliometrix finds in some files. benchmarks/bibliometrix.py calls it.
#
#     Rscript bibliometrix.R JOBS.json OUT.json
#
# A job is a list of groups of files, each as [database, format, file...]. Several groups are
# merged with mergeDbSources, which drops their references.

if (!exists("convert2df")) library(bibliometrix)

frames <- new.env()

# Duplicates stay, so that every name of every record is counted.
read_group <- function(group) {
  words <- unlist(group)
  key <- paste(words, collapse = " ")
  if (is.null(frames[[key]])) {
    frames[[key]] <- convert2df(words[-(1:2)], words[1], words[2], remove.duplicates = FALSE)
  }
  frames[[key]]
}

measure <- function(job) {
  parts <- lapply(job, read_group)
  papers <- parts[[1]]
  local_citations <- NA
  if (length(parts) > 1) {
    papers <- mergeDbSources(parts, remove.duplicated = FALSE)
  } else if (papers$DB[1] != "DIMENSIONS" && any(nchar(papers$CR) > 20, na.rm = TRUE)) {
    local_citations <- sum(histNetwork(papers, network = FALSE, verbose = FALSE)$histData$LCS)
  }
  names <- unique(trimws(unlist(strsplit(papers$AU, ";"))))
  list(names = I(setdiff(names, c("", "NA", "NA NA", NA))), local_citations = local_citations)
}

paths <- commandArgs(trailingOnly = TRUE)
counts <- lapply(jsonlite::read_json(paths[1]), measure)
jsonlite::write_json(counts, paths[2], auto_unbox = TRUE, na = "null")
