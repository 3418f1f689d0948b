#!/bin/sh
# Unpacks Debian 13's FRR 10 into a folder, for the lab to run beside the installed release:
#
#   scripts/unpack-frr10.sh DIR && export LAB_FRR10=DIR
#
# It installs nothing, and downloads from the mirror that apt already uses. DIR/lib and DIR/vtysh
# then stand in for /usr/lib/frr and /usr/bin/vtysh. Every account must be able to read DIR.
set -eu
umask 022

if [ $# -ne 1 ]; then
  echo "Usage: $0 DIR" >&2
  exit 2
fi
mkdir -p "$1"
cd "$1"
top=$(pwd -P)

# The launchers hold the folder's path, so a folder that was moved is filled again.
if grep -qsF "'$top/root/" vtysh && ./vtysh --help >/dev/null 2>&1; then exit 0; fi

if [ -n "$(ls -A)" ] && [ ! -e .frr10 ]; then
  echo "$top holds other files. Name a new or empty folder." >&2
  exit 1
fi
touch .frr10
rm -rf apt root lib vtysh

mirror=$(apt-get indextargets --no-release-info --format '$(RELEASE) $(REPO_URI)' |
  awk '$1 == "bookworm" || $1 == "trixie" || $1 ~ /^(old)?stable$/ { print $2; exit }')
if [ -z "$mirror" ]; then
  echo "apt's sources name no mirror of Debian 12 or 13. Add one, and run this again." >&2
  exit 1
fi

mkdir -p apt/lists/partial apt/archives/partial root lib
touch apt/status
keyring=/usr/share/keyrings/debian-archive-keyring.gpg
echo "deb [signed-by=$keyring] $mirror trixie main" >apt/sources.list

# An apt with lists of its own, which takes nothing for installed and so fetches every library.
trixie() {
  apt-get --quiet=2 --option Acquire::Languages=none --option APT::Sandbox::User="$(id -un)" \
    --option Dir::Etc::SourceList="$top/apt/sources.list" --option Dir::Etc::SourceParts=- \
    --option Dir::State::Lists="$top/apt/lists" --option Dir::State::Status="$top/apt/status" \
    --option Dir::Cache="$top/apt" --option Dir::Cache::Archives="$top/apt/archives" "$@"
}
trixie update --error-on=any
trixie install --yes --download-only --no-install-recommends frr
for package in apt/archives/*.deb; do dpkg-deb --extract "$package" root; done
rm -rf apt

libraries=$(dirname "$top"/root/usr/lib/*-linux-*/libc.so.6)
loader=$(find "$libraries" -maxdepth 1 -name 'ld-linux*.so.*')

# Starts a program through Debian 13's own loader, since it needs a newer C library than ours.
write_launcher() {
  cat >"$2" <<END
#!/bin/sh
exec '$loader' --library-path '$libraries:$libraries/frr' --argv0 "\$0" '$1' "\$@"
END
  chmod +x "$2"
}

for file in "$top"/root/usr/lib/frr/*; do
  if head --bytes=4 "$file" | grep -q ELF; then
    write_launcher "$file" "lib/${file##*/}"
  else
    cp "$file" lib/
  fi
done
lib/zebra --version | head --lines=1
# Written last, since it marks the folder as complete.
write_launcher "$top/root/usr/bin/vtysh" vtysh
