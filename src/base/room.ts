// What steps may ask of CEC and IR devices.

/** The devices of a CEC bus, by logical address. */
export const CEC_DEVICES =
  'tv recorder1 recorder2 tuner1 playback1 audio tuner2 tuner3 playback2 recorder3 tuner4 playback3 backup1 backup2 specific all'.split(
    ' ',
  );
export const [TV, AUDIO, BROADCAST] = [0, 5, 15];
/** What is known of each, as `cec.DEVICE.FIELD`. */
export const CEC_FIELDS = ['power', 'name', 'vendor', 'address', 'version', 'deck', 'volume', 'muted'] as const;

export type CecCommand =
  | { do: 'on' | 'standby' | 'toggle'; to: number }
  /** With no `to`: the receiver if one is on, else the TV. */
  | { do: 'volume up' | 'volume down' | 'mute'; to?: number | undefined }
  | { do: 'input'; port: number }
  | { do: 'active' }
  | { do: 'frame'; frame: number[] };

export interface CecOutput {
  /** False while there is no adapter to send with. */
  readonly ready: boolean;
  /** Resolves when the bus is free for the next command. */
  send(command: CecCommand): Promise<void>;
}

export interface IrCommand {
  remote: string;
  key: string;
  /** The user's key is still held: keep sending for as long as this keeps coming. */
  held: boolean;
  repeats?: number | undefined;
  transmitters?: number[] | undefined;
}

export interface IrOutput {
  /** Its remotes, or the keys of one of them. */
  list(remote?: string): Promise<string[]>;
  send(command: IrCommand): Promise<void>;
}
