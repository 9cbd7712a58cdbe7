// The status bar item that shows the server's state.

import * as vscode from 'vscode';

export type ServerState = 'starting' | 'running' | 'stopped';

const ICONS: Record<ServerState, string> = { starting: 'loading~spin', running: 'check', stopped: 'error' };

export class StatusItem implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem('status', vscode.StatusBarAlignment.Left);

  constructor() {
    this.item.name = 'EXPRESS Server';
    this.item.command = 'express.showOutput';
  }

  show(state: ServerState, detail: string): void {
    this.item.text = `$(${ICONS[state]}) EXPRESS`;
    this.item.tooltip = `Server ${state}: ${detail}`;
    this.item.backgroundColor =
      state === 'stopped' ? new vscode.ThemeColor('statusBarItem.errorBackground') : undefined;
    this.item.show();
  }

  dispose(): void {
    this.item.dispose();
  }
}
