import type { ReactNode } from 'react';
import { useGather } from '../../state/gather.ts';
import { AccountView } from './account-view.tsx';
import { GatherForm } from './gather-form.tsx';

export function GatherScreen(): ReactNode {
  const account = useGather((gather) => gather.account);
  return account ? <AccountView key={`${account.id} ${account.dryRun}`} account={account} /> : <GatherForm />;
}
