export interface Sale {
  month: string;
  amount: number;
}

// A spreadsheet wrote this, with a separator in the one figure over a thousand.
const EXPORTED = 'Jan;420\nFeb;610\nMar;540\nApr;1,250\nMay;880\nJun;960';

function parseRow(row: string): Sale {
  const [month, figure] = row.split(';');
  return { month, amount: Number(figure) };
}

export const sales = EXPORTED.split('\n').map(parseRow);
