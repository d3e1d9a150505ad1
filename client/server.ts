// The extension's side of the language server, which starts when it is first needed.
import * as vscode from "vscode";
import {
  ExecuteCommandRequest,
  LanguageClient,
  RevealOutputChannelOn,
  TransportKind,
} from "vscode-languageclient/node";
import { STATUS } from "../server/src/editor/protocol";
import type { Answer, InitializationOptions, Params, Requests, Settings } from "../server/src/editor/protocol";
import type { StudyStatus } from "../server/src/editor/protocol";
import { kindOf, type FileKind } from "../server/src/study/file-kind";

/** By pattern or language, so that files keep their languages and what other extensions do for them. */
const CANDIDATES = [
  ...["**/*.{yaml,yml,json,fuzzy}", "**/*.{csv,CSV,m,raw,RAW,pras,fis,fcl}"].map((pattern) => ({ pattern })),
  ...["yaml", "json", "plaintext"].map((language) => ({ language })),
].map((filter) => ({ scheme: "file", ...filter }));

/** The server ignores any other file, unless a study names it. */
export function kindOfDocument(document: vscode.TextDocument): FileKind | undefined {
  return vscode.languages.match(CANDIDATES, document) ? kindOf(document.fileName, document.getText()) : undefined;
}

const NOTHING_UNASKED: Settings = { runOnSave: false, runOnEdit: false };

export class Server {
  /** By the study's URI. */
  readonly statuses = new Map<string, StudyStatus>();
  private readonly emitter = new vscode.EventEmitter<StudyStatus>();
  readonly onStatus = this.emitter.event;
  private readonly client: LanguageClient;

  constructor(context: vscode.ExtensionContext) {
    const module = context.asAbsolutePath("dist/server.js");
    const storage = vscode.Uri.joinPath(context.storageUri ?? context.globalStorageUri, "results").fsPath;
    this.client = new LanguageClient(
      "gridrel",
      "Gridrel",
      { module, transport: TransportKind.ipc },
      {
        documentSelector: CANDIDATES,
        initializationOptions: { extension: true, storage } satisfies InitializationOptions,
        revealOutputChannelOn: RevealOutputChannelOn.Never,
        middleware: {
          workspace: {
            configuration: (params, token, next) =>
              vscode.workspace.isTrusted ? next(params, token) : params.items.map(() => NOTHING_UNASKED),
          },
        },
      },
    );
    this.client.onNotification(STATUS, (status: StudyStatus) => this.hear(status));
    // A server that is started again knows nothing of the runs that were under way.
    this.client.onDidChangeState(() => {
      for (const status of [...this.statuses.values()]) this.hear({ ...status, stale: true, progress: undefined });
    });
  }

  start(): Promise<void> {
    return this.client.start();
  }

  stop(): Promise<void> {
    return this.client.dispose();
  }

  request<Method extends keyof Requests>(
    method: Method,
    params: Params<Method>,
    token?: vscode.CancellationToken,
  ): Promise<Answer<Method>> {
    return token ? this.client.sendRequest(method, params, token) : this.client.sendRequest(method, params);
  }

  async execute(command: string, study?: string): Promise<void> {
    await this.client.sendRequest(ExecuteCommandRequest.type, { command, arguments: study ? [study] : [] });
  }

  /** The status of the study that a file is, or else of the latest one to use it. */
  statusFor(uri: vscode.Uri): StudyStatus | undefined {
    const file = uri.toString();
    const users = [...this.statuses.values()].filter(({ files }) => files.includes(file));
    return this.statuses.get(file) ?? users.sort((a, b) => b.recency - a.recency).at(0);
  }

  private hear(status: StudyStatus): void {
    this.statuses.set(status.study, status);
    this.emitter.fire(status);
  }
}
