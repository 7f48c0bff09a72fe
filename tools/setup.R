# Installs what the scripts in tools/ need. Base R only: nothing else may exist yet.
# Set ESTRISK_USE_APT=false to take every R package from the configured repositories.

give_up <- function(...) stop(..., call. = FALSE)

run <- function(command, args, what, env = character()) {
  if (system2(command, args, env = env) != 0L) give_up(what, " failed; see the output above.")
}

r_cmd <- function(args, what, env = character()) {
  run(file.path(R.home("bin"), "R"), c("CMD", args), what, env)
}

rscript <- function(args, what, env = character()) {
  run(file.path(R.home("bin"), "Rscript"), args, what, env)
}

in_directory <- function(path, code) {
  previous <- setwd(path)
  on.exit(setwd(previous))
  code
}

has_tool <- function(tool) nzchar(Sys.which(tool))

can_use_apt <- function() {
  !identical(tolower(Sys.getenv("ESTRISK_USE_APT")), "false") &&
    has_tool("apt-get") && identical(Sys.info()[["effective_user"]], "root")
}

# Installs those of `packages` that apt knows. The caller looks at what is still missing.
apt_install <- local({
  updated <- FALSE
  function(packages) {
    if (!updated) system2("apt-get", c("update", "-qq"))
    updated <<- TRUE
    known <- Filter(function(package) {
      system2("apt-cache", c("show", package), stdout = FALSE, stderr = FALSE) == 0L
    }, packages)
    if (length(known) > 0L) {
      message("Installing with apt: ", toString(known))
      system2(
        "apt-get", c("install", "-y", "-qq", "--no-install-recommends", known),
        env = "DEBIAN_FRONTEND=noninteractive", stdout = FALSE
      )
    }
  }
})

# Each tool has the same name as its package under apt, dnf and Homebrew.
ensure_tools <- function(tools, purpose) {
  if (!all(has_tool(tools)) && can_use_apt()) apt_install(tools[!has_tool(tools)])
  absent <- paste(tools[!has_tool(tools)], collapse = " ")
  if (nzchar(absent)) {
    give_up(
      "Install ", absent, " (needed ", purpose, "), then run this command again:\n",
      "  Debian, Ubuntu: sudo apt-get install ", absent, "\n",
      "  Fedora:         sudo dnf install ", absent, "\n",
      "  macOS:          brew install ", absent
    )
  }
}

# The first library if it is writable, and otherwise the user's own, which R finds by itself.
writable_library <- function() {
  if (file.access(.libPaths()[[1L]], 2L) != 0L) {
    own <- path.expand(strsplit(Sys.getenv("R_LIBS_USER"), .Platform$path.sep)[[1L]][1L])
    dir.create(own, recursive = TRUE, showWarnings = FALSE)
    if (file.access(own, 2L) != 0L) {
      give_up("No R library is writable: set R_LIBS_USER to a folder.")
    }
    .libPaths(c(own, .libPaths()))
  }
  .libPaths()[[1L]]
}

repositories <- function() {
  repos <- getOption("repos")
  replace(repos, repos == "@CRAN@", "https://cloud.r-project.org")
}

# The least version of each package in these fields of DESCRIPTION, by name.
declared_packages <- function(fields) {
  entries <- trimws(unlist(strsplit(stats::na.omit(read.dcf("DESCRIPTION", fields)[1L, ]), ",")))
  versions <- ifelse(grepl(">=", entries), gsub(".*>=|[ )]", "", entries), "0.0")
  stats::setNames(versions, sub("[ (].*", "", entries))
}

any_version <- function(packages) stats::setNames(rep("0.0", length(packages)), packages)

absent_packages <- function(wanted) {
  present <- mapply(function(package, least) {
    nzchar(system.file(package = package)) && utils::packageVersion(package) >= least
  }, names(wanted), wanted)
  unique(names(wanted)[!present])
}

ensure_packages <- function(wanted) {
  absent <- absent_packages(wanted)
  # Debian's builds suit Debian's R only.
  if (length(absent) > 0L && can_use_apt() && R.home() == "/usr/lib/R") {
    apt_install(paste0("r-cran-", tolower(absent)))
    absent <- absent_packages(wanted)
  }
  if (length(absent) > 0L) install_from_repositories(absent)
  absent <- absent_packages(wanted)
  if (length(absent) > 0L) {
    give_up("Could not install ", toString(absent), "; see the output above.")
  }
}

install_from_repositories <- function(packages) {
  if ("RcppParallel" %in% packages && .Platform$pkgType == "source") {
    ensure_tools("cmake", "to build RcppParallel")
  }
  # fs, which testthat and rmarkdown need, otherwise looks for the system's libuv.
  Sys.setenv(USE_BUNDLED_LIBUV = "1")
  message("Installing from the configured repositories: ", toString(packages))
  utils::install.packages(packages, lib = writable_library(), repos = repositories(), Ncpus = 2L)
}

# What an installation was made from. Compiled code does not survive a change of RcppParallel.
source_stamp <- function() {
  folders <- c("R", "src", "data", "inst", "man", "vignettes")
  files <- c("DESCRIPTION", "NAMESPACE", list.files(folders, recursive = TRUE, full.names = TRUE))
  files <- grep("\\.(o|d|so|dll)$", files, value = TRUE, invert = TRUE)
  linked <- vapply(names(declared_packages("LinkingTo")), function(package) {
    format(utils::packageVersion(package))
  }, "")
  c(R.version.string, paste(names(linked), linked), paste(files, tools::md5sum(files)))
}

# Builds outside the checkout, which stays clean, and returns the tarball's path.
build_tarball <- function(vignettes) {
  if (vignettes) {
    ensure_tools("pandoc", "to build the vignettes")
    ensure_packages(any_version(c("knitr", "rmarkdown")))
  }
  checkout <- getwd()
  folder <- tempfile("build")
  dir.create(folder)
  flags <- if (!vignettes) "--no-build-vignettes"
  in_directory(folder, r_cmd(c("build", flags, shQuote(checkout)), "Building estrisk"))
  list.files(folder, "\\.tar\\.gz$", full.names = TRUE)
}

# The user's own Makevars, without the debugging symbols that would be most of the library's size.
makevars_without_symbols <- function() {
  path <- tempfile("Makevars")
  writeLines(c(unlist(lapply(tools::makevars_user(), readLines)), "CXX17FLAGS += -g0"), path)
  path
}

# Shows a line for each compilation, and keeps the compiler's own lines in a log.
install_quietly <- function(tarball, library) {
  force(tarball)
  dir.create("output", showWarnings = FALSE)
  log <- file.path(if (file.access("output", 2L) == 0L) "output" else tempdir(), "install.log")
  previous <- Sys.getenv("R_MAKEVARS_USER", NA)
  Sys.setenv(R_MAKEVARS_USER = makevars_without_symbols())
  on.exit({
    if (is.na(previous)) Sys.unsetenv("R_MAKEVARS_USER") else Sys.setenv(R_MAKEVARS_USER = previous)
  })
  program <- file.path(R.home("bin"), "R")
  words <- shQuote(c(program, "CMD", "INSTALL", paste0("--library=", library), tarball))
  command <- paste(c(words, "2>&1"), collapse = " ")
  # The shell of Windows takes off the outer pair of quotation marks.
  output <- pipe(if (.Platform$OS.type == "windows") paste0('"', command, '"') else command, "r")
  lines <- follow_compiler(output, parts = length(Sys.glob("src/units/*.cpp")) + 1L)
  failed <- any(close(output) != 0L)
  writeLines(lines, log)
  if (failed) {
    message(paste(lines, collapse = "\n"))
    give_up("Installing estrisk failed. The output above is also in ", normalizePath(log), ".")
  }
  message("Installed estrisk. The log is ", normalizePath(log), ".")
}

follow_compiler <- function(output, parts) {
  lines <- character()
  while (length(line <- readLines(output, 1L)) > 0L) {
    lines <- c(lines, line)
    compiled <- grepl(" -c \\S+\\.cpp", lines, useBytes = TRUE)
    if (compiled[[length(lines)]]) message("Compiling part ", sum(compiled), " of ", parts)
  }
  lines
}

install_estrisk <- function(vignettes = FALSE) {
  if (getRversion() < "4.1") give_up("estrisk needs R 4.1 or later; this is ", getRversion(), ".")
  if (.Platform$OS.type == "unix") ensure_tools("make", "to compile the package")
  if (Sys.getenv("MAKEFLAGS") == "") Sys.setenv(MAKEFLAGS = "-j2")
  ensure_packages(declared_packages(c("Imports", "LinkingTo")))
  installed <- file.path(writable_library(), "estrisk")
  stamp <- file.path(installed, "source-stamp")
  current <- file.exists(stamp) && identical(readLines(stamp), source_stamp())
  if (!current || (vignettes && !dir.exists(file.path(installed, "doc")))) {
    install_quietly(build_tarball(vignettes), dirname(installed))
    writeLines(source_stamp(), stamp)
  }
  invisible()
}
