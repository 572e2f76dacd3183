#!/usr/bin/env bash
# Sets this computer up as a kiosk: the launcher, its autostart entry and the browser policy.
#   sudo ./install.sh SERVER NAME [INCHES]      such as: sudo ./install.sh http://192.168.1.10:8000 lobby 55
# DESTDIR writes the files under another root, to look at them first.
set -euo pipefail

if [ $# -lt 2 ] || ! [[ "$1" =~ ^https?://[][A-Za-z0-9.:/_-]+$ && "$2" != *[\"\'\$\`\\\&\|%]* && "${3:-1}" =~ ^[0-9]+$ ]]; then
  sed -n '2,4s/^# //p' "$0" >&2
  exit 2
fi
here="$(dirname "$0")"
root="${DESTDIR:-}"
server="${1%/}"

fill() {
  mkdir -p "$(dirname "$2")"
  sed -e "s|@SERVER@|$server|g" -e "s|@NAME@|$name|" -e "s|@INCHES@|$inches|" "$1" >"$2"
}
name="$2"
inches="${3:-}"

install -D -m 755 "$here/shuying-kiosk" "$root/usr/local/bin/shuying-kiosk"
fill "$here/shuying-kiosk.desktop" "$root/etc/xdg/autostart/shuying-kiosk.desktop"
for browser in etc/opt/chrome etc/chromium etc/chromium-browser etc/opt/edge; do
  fill "$here/../policy.json" "$root/$browser/policies/managed/shuying.json"
done
echo "Installed. The kiosk starts at the next login."
