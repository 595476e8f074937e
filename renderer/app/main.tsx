import '../ui/styles/tokens.css';
import '../ui/styles/base.css';
import '../ui/styles/controls.css';
import '../ui/styles/job.css';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { setPlatform } from '../../shared/messages/message.ts';
import { bridge } from '../ui/bridge.ts';
import { App } from './app.tsx';
import { logUncaughtErrors } from './log-errors.ts';
import { connectMenu } from '../ui/desktop/menu-commands.ts';
import { CrashGuard } from './crash-guard.tsx';
import { InLanguage } from './in-language.tsx';
import { connect } from './connect.ts';

const root = document.getElementById('root');
if (!root) throw new Error('The page has no root element.');

setPlatform(bridge.platform);
logUncaughtErrors();
connect();
connectMenu();
createRoot(root).render(
  <StrictMode>
    <CrashGuard>
      <InLanguage>
        <App />
      </InLanguage>
    </CrashGuard>
  </StrictMode>,
);
