#!/usr/bin/env bash
# Installs code-server (VS Code in a browser) into this folder's node_modules.
# Its own install scripts download binaries, so they are skipped: the native
# modules are compiled against the local Node headers, and ripgrep is the system's.
set -euo pipefail
cd "$(dirname "$0")"

stamp=node_modules/.installed
wanted=$({ cat package-lock.json install.sh; node --version; pwd; } | sha256sum)
if [[ -f $stamp && $(<"$stamp") == "$wanted" ]]; then
  exit 0
fi

npm_config_nodedir=$(node -p 'path.resolve(process.execPath, "../..")')
export npm_config_nodedir npm_config_build_from_source=true
export npm_config_audit=false npm_config_fund=false npm_config_loglevel=error

npm ci --ignore-scripts
npm rebuild argon2
(
  cd node_modules/code-server/lib/vscode
  npm install --omit=dev --ignore-scripts
  (cd extensions && npm install --omit=dev --ignore-scripts)
  npm rebuild @vscode/spdlog # without it, log output channels stay empty
  ln -sfn node_modules node_modules.asar
  mkdir -p node_modules/@vscode/ripgrep/bin
  ln -sf "$(command -v rg)" node_modules/@vscode/ripgrep/bin/rg
)
echo "$wanted" >"$stamp"
