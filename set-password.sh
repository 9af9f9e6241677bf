#!/bin/sh
# Ask for the server's password, and write it to .env so that Compose passes it on exactly as typed.
set -eu

if [ -t 0 ]; then
    trap 'stty echo' EXIT
    stty -echo
fi
printf 'Password: '
IFS= read -r password || true
echo
if [ -z "$password" ]; then
    echo "A password cannot be empty. Nothing was changed." >&2
    exit 1
fi

# Between double quotes Compose gives a meaning to these three signs only.
escaped=$(printf '%s\n' "$password" | sed -e 's/[\\"]/\\&/g' -e 's/\$/$$/g')
umask 077
{
    grep -sv '^MOTIFDASH_PASSWORD=' .env || true
    printf 'MOTIFDASH_PASSWORD="%s"\n' "$escaped"
} > .env.new
mv .env.new .env
echo "Saved in .env. It takes effect at the next: docker compose up -d"
