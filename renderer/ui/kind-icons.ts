import { File, Film, Image, Music, type LucideIcon } from 'lucide-react';
import type { Kind } from '../../shared/media.ts';

export const KIND_ICONS: Record<Kind, LucideIcon> = { image: Image, video: Film, audio: Music, other: File };
